package store

import (
	"context"

	"github.com/polarsweep/polarsweep/engine/monomial"
	"github.com/polarsweep/polarsweep/engine/reliability"
)

// ImportedFamilies returns the families that hold an imported code.
func (s *Store) ImportedFamilies(ctx context.Context) (map[Family]bool, error) {
	rows, err := collect[familyColumns](ctx, s.pool, `
		SELECT `+familySelect+` FROM family f WHERE family_id IN (SELECT family_id FROM label WHERE imported)`)
	if err != nil {
		return nil, err
	}
	families := map[Family]bool{}
	for _, row := range rows {
		family, err := row.family()
		if err != nil {
			return nil, err
		}
		families[family] = true
	}
	return families, nil
}

// UnscoredImports returns the rows of a family's imported codes that have no score
// on a channel.
func (s *Store) UnscoredImports(ctx context.Context, family Family, channel reliability.Channel) ([]monomial.Set, error) {
	masks, err := column[[]byte](ctx, s.pool, `
		SELECT DISTINCT c.mask FROM family f JOIN label l USING (family_id) JOIN code c USING (code_id)
		WHERE (f.n, f.k, f.variant) = ($1, $2, $3) AND l.imported AND NOT EXISTS (
			SELECT FROM ranking r JOIN score s USING (ranking_id)
			WHERE (r.family_id, r.channel, s.code_id) = (f.family_id, $4, c.code_id))
		ORDER BY c.mask`, family.N, family.K, family.Variant.String(), channel.String())
	if err != nil {
		return nil, err
	}
	sets := make([]monomial.Set, len(masks))
	for i, mask := range masks {
		if sets[i], err = monomial.FromMask(family.M(), mask); err != nil {
			return nil, err
		}
	}
	return sets, nil
}
