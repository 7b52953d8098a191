package store

import (
	"context"

	"github.com/polarsweep/polarsweep/engine/measure"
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

// PendingImports returns the rows of a family's imported codes that have no score
// on a channel, or whose spectrum stops short of a depth.
func (s *Store) PendingImports(ctx context.Context, family Family, channel reliability.Channel, depth measure.Depth) ([]monomial.Set, error) {
	masks, err := column[[]byte](ctx, s.pool, `
		SELECT DISTINCT c.mask FROM family f JOIN label l USING (family_id) JOIN code c USING (code_id) JOIN spectrum p USING (spectrum_id)
		WHERE (f.n, f.k, f.variant) = ($1, $2, $3) AND l.imported AND (
			($5 AND NOT p.complete) OR p.exact_through < least($6, f.length) OR p.w_min IS NULL OR NOT EXISTS (
				SELECT FROM ranking r JOIN score s USING (ranking_id)
				WHERE (r.family_id, r.channel, s.code_id) = (f.family_id, $4, c.code_id)))
		ORDER BY c.mask`, family.N, family.K, family.Variant.String(), channel.String(), depth.Complete, depth.MaxWeight)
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
