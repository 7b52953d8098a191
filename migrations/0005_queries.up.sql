CREATE TYPE ranked_code AS (
    rank integer, certified boolean,
    code_id bigint, n integer, length integer, k integer, channel text COLLATE "C", w_min integer, a_wmin numeric,
    sc_bound float8, sc_ratio float8, ml_estimate float8, generators integer[], hex text, labels text[],
    log10_sc_bound float8, log10_sc_ratio float8, log10_ml_estimate float8, log10_ml_first_term float8, log10_mixed float8,
    variant text COLLATE "C", shorten text, puncture text, pac text, crc text
);
COMMENT ON TYPE ranked_code IS 'A row of rankings, after its rank and whether it is certified.';

-- Ids below 2^32 follow the order of arrival, so ties fall to the mask. The other
-- ids follow the mask already, which saves the look-up.
CREATE FUNCTION code_mask(code bigint) RETURNS bytea
LANGUAGE sql STABLE PARALLEL SAFE
RETURN (SELECT c.mask FROM code c WHERE c.code_id = code_mask.code);
COMMENT ON FUNCTION code_mask IS 'Internal. The mask of a code.';

CREATE FUNCTION channel_key(channel text) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT part[1] || (part[2]::float8 + 0)::text || regexp_replace(part[3], '^:mu=64$', '')
        FROM regexp_match(lower(translate(channel, ', ', ':') COLLATE "C"), '^([^=]*=)([^:]*)(.*)$') part);
COMMENT ON FUNCTION channel_key IS 'Internal. One text for every spelling of a channel.';

CREATE FUNCTION ranking_of(n integer, k integer, channel text, variant text) RETURNS SETOF ranking
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT r.* FROM ranking r
    WHERE r.family_id = (SELECT f.family_id FROM family f WHERE (f.n, f.k, f.variant) = (ranking_of.n, ranking_of.k, ranking_of.variant))
      AND channel_key(r.channel) = channel_key(ranking_of.channel)
    ORDER BY r.channel = ranking_of.channel DESC LIMIT 1;
END;
COMMENT ON FUNCTION ranking_of IS 'Internal. The ranking of a family on a channel, however that is spelt.';

CREATE FUNCTION best_codes(
    n integer, k integer, channel text,
    ranked_by text DEFAULT 'distance', max_rows bigint DEFAULT 10,
    max_sc_ratio float8 DEFAULT NULL, min_distance integer DEFAULT NULL, no_worse_than text DEFAULT NULL,
    alpha float8 DEFAULT 1, variant text DEFAULT 'plain', max_log10_sc_bound float8 DEFAULT NULL
) RETURNS SETOF ranked_code
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET jit = off SET plan_cache_mode = auto AS $$
DECLARE
    board ranking;
    ceiling float8 := max_log10_sc_bound;
    rival float8;
    metric text;
    filters text;
    query text;
    stored_order boolean;
    cutoff text := '';
    margin CONSTANT float8 := 1e-4; -- keeps a cutoff loose, whatever its text rounds to
    top record;
    result ranked_code;
    place integer := 0;
    all_matches_stored boolean;
    -- Covers the rounding between this function's logs and the program's.
    rounding CONSTANT float8 := 1e-12;
BEGIN
    IF ranked_by IS NULL OR ranked_by NOT IN ('sc', 'distance', 'ml', 'mixed') THEN
        RAISE invalid_parameter_value USING MESSAGE = format('ranked_by is %L, but must be sc, distance, ml or mixed', ranked_by);
    ELSIF (alpha >= 0 AND alpha < 'Infinity') IS NOT TRUE THEN
        RAISE invalid_parameter_value USING MESSAGE = format('alpha is %s, but must be finite and at least 0', alpha);
    ELSIF NOT (max_sc_ratio >= 1 AND max_sc_ratio <= 'Infinity') THEN
        RAISE invalid_parameter_value USING MESSAGE = format('max_sc_ratio is %s, but no code has a ratio below 1', max_sc_ratio);
    END IF;
    SELECT * INTO board FROM ranking_of(n, k, channel, variant);
    IF NOT FOUND THEN
        RETURN;
    END IF;
    IF no_worse_than IS NOT NULL THEN
        SELECT min(s.log10_sc_bound) INTO rival
        FROM label l JOIN score s ON (s.ranking_id, s.code_id) = (board.ranking_id, l.code_id)
        WHERE (l.family_id, l.name) = (board.family_id, no_worse_than) AND (l.ranking_id = board.ranking_id) IS NOT FALSE;
        IF rival IS NULL THEN
            RAISE no_data_found USING
                MESSAGE = format('no (%s,%s) code on %s has the label %L', n, k, channel, no_worse_than),
                HINT = 'Sweep it as a candidate, or import it, first.';
        END IF;
        ceiling := least(ceiling, rival);
    END IF;

    metric := CASE
        WHEN ranked_by = 'ml' THEN 's.log10_ml'
        WHEN ranked_by = 'mixed' AND alpha = 1 THEN 's.log10_mixed'
        WHEN ranked_by = 'mixed' AND alpha > 0 THEN
            'CASE WHEN s.w_min > 0 THEN log10_sum(s.log10_sc_bound, $5 + log10_count(s.a_wmin) + s.w_min * $6) END'
        ELSE 's.log10_sc_bound' END;
    filters := concat(
        CASE WHEN ceiling IS NOT NULL THEN ' AND s.log10_sc_bound <= $2' END,
        CASE WHEN max_sc_ratio IS NOT NULL THEN ' AND s.sc_ratio <= $3' END,
        CASE WHEN min_distance IS NOT NULL THEN ' AND s.w_min >= $4' END,
        CASE WHEN ranked_by = 'ml' THEN ' AND s.log10_ml IS NOT NULL' END,
        CASE WHEN ranked_by = 'mixed' THEN ' AND s.w_min IS NOT NULL' END);
    query := format(
        'SELECT s.code_id, s.w_min, s.a_wmin, s.log10_sc_bound, %s AS metric FROM score s WHERE s.ranking_id = $1 %s %%s
         ORDER BY %s, CASE WHEN s.code_id < 4294967296 THEN code_mask(s.code_id) END, s.code_id LIMIT $7',
        metric, filters,
        CASE ranked_by WHEN 'distance' THEN '2 DESC NULLS LAST, 3, 4' ELSE '5, 4, 2 DESC NULLS LAST, 3' END);

    -- The leaders hold the answer to a short query in a stored order. For any other,
    -- no answer ranks behind the last of as many leaders, and cutting off there spares
    -- nearly every row the sort, and the metric at another alpha.
    stored_order := ranked_by <> 'mixed' OR alpha IN (0, 1);
    IF max_rows <= 100 AND stored_order AND min_distance IS NULL AND (ranked_by = 'sc' OR coalesce(ceiling, max_sc_ratio) IS NULL) THEN
        cutoff := 'AND s.leader';
    ELSIF max_rows > 0 THEN
        EXECUTE format('SELECT * FROM (%s) s OFFSET $7 - 1', format(query, 'AND s.leader')) INTO top
        USING board.ranking_id, ceiling, max_sc_ratio, min_distance, log(nullif(alpha, 0)), board.log10_z, max_rows;
        cutoff := CASE
            WHEN top.w_min IS NULL THEN ''
            WHEN ranked_by = 'distance' THEN format('AND s.w_min >= %s AND (s.w_min > %1$s OR s.a_wmin <= %s)', top.w_min, top.a_wmin)
            WHEN stored_order THEN format('AND %s <= %L', metric, top.metric + margin)
            -- Neither term may pass the sum, and for each usual w_min that bounds a_wmin.
            ELSE (SELECT format('AND s.log10_sc_bound <= %L AND CASE s.w_min WHEN 0 THEN true %s ELSE true END', top.metric + margin,
                                string_agg(format('WHEN %s THEN s.a_wmin <= %s', 1 << i, ceil(from_log10(log10_most))::numeric), ' '))
                  FROM generate_series(0, 16) i,
                       LATERAL (SELECT top.metric + margin - log(nullif(alpha, 0)) - (1 << i) * board.log10_z AS log10_most) m
                  WHERE log10_most < 300) END;
    END IF;

    all_matches_stored := EXISTS (
        SELECT FROM proof p WHERE (p.ranking_id, p.ranked_by, p.counted) = (board.ranking_id, 'sc', true)
        AND (p.log10_bound = 'Infinity' OR p.log10_bound > least(ceiling, board.log10_least + log(max_sc_ratio) + rounding)));

    FOR top IN EXECUTE format(query, cutoff)
        USING board.ranking_id, ceiling, max_sc_ratio, min_distance, log(nullif(alpha, 0)), board.log10_z, max_rows
    LOOP
        place := place + 1;
        SELECT place, false, v.* INTO result FROM rankings v
        WHERE (v.n, v.k, v.variant, v.channel, v.code_id) = (best_codes.n, best_codes.k, best_codes.variant, board.channel, top.code_id);
        IF ranked_by = 'mixed' THEN
            result.log10_mixed := top.metric;
        END IF;

        -- A row is certified when every decreasing set that passes the filters and
        -- beats it is stored, and so stands above it.
        result.certified := CASE
            WHEN ranked_by = 'distance' AND top.w_min IS NULL THEN false
            WHEN all_matches_stored THEN true
            WHEN ranked_by = 'sc' AND top.log10_sc_bound <= board.log10_least THEN true
            WHEN EXISTS (
                SELECT FROM proof p WHERE (p.ranking_id, p.ranked_by) = (board.ranking_id, best_codes.ranked_by)
                AND (p.counted OR (p.ranked_by = 'sc' AND min_distance IS NULL))
                AND CASE p.ranked_by
                    WHEN 'distance' THEN (-top.w_min, top.a_wmin, top.log10_sc_bound) <= (-p.w_min, p.a_wmin, p.log10_bound)
                    WHEN 'mixed' THEN p.alpha = best_codes.alpha
                        AND top.metric <= p.log10_bound + CASE p.alpha WHEN 1 THEN 0 ELSE rounding END
                    ELSE top.metric <= p.log10_bound END) THEN true
            -- The mixed metric is at least sc_bound, so only a set of lower sc_bound can beat it.
            WHEN ranked_by = 'mixed' THEN EXISTS (
                SELECT FROM proof p WHERE (p.ranking_id, p.ranked_by, p.counted) = (board.ranking_id, 'sc', true)
                AND top.metric <= p.log10_bound)
            -- Whatever passes the filters and beats the row, some point of the front does too.
            WHEN ranked_by IN ('sc', 'distance') THEN (
                SELECT count(*) > 0 AND count(*) FILTER (WHERE
                    (s.log10_sc_bound <= ceiling) IS NOT FALSE AND (s.sc_ratio <= max_sc_ratio) IS NOT FALSE
                    AND (s.w_min >= min_distance) IS NOT FALSE
                    AND CASE best_codes.ranked_by WHEN 'sc' THEN s.log10_sc_bound < top.log10_sc_bound
                        ELSE (-s.w_min, s.a_wmin, s.log10_sc_bound) < (-top.w_min, top.a_wmin, top.log10_sc_bound) END) = 0
                FROM front_point p JOIN score s USING (ranking_id, code_id) WHERE p.ranking_id = board.ranking_id)
            ELSE false END;
        RETURN NEXT result;
    END LOOP;
END
$$;
COMMENT ON FUNCTION best_codes IS 'Ranks the stored codes of one mother length, dimension, channel and variant by sc, distance, ml or mixed. no_worse_than names a label whose sc_bound is the ceiling. certified is true only where every decreasing set that beats the row under this query, stored or not, stands above it.';

CREATE FUNCTION front_codes(n integer, k integer, channel text, variant text DEFAULT 'plain')
RETURNS SETOF ranked_code
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET jit = off AS $$
DECLARE
    board ranking;
    points bigint[];
    proved boolean;
BEGIN
    SELECT * INTO board FROM ranking_of(n, k, channel, variant);
    points := ARRAY(SELECT p.code_id FROM front_point p WHERE p.ranking_id = board.ranking_id);
    proved := cardinality(points) > 0;
    IF NOT proved THEN
        points := ARRAY(
            SELECT code_id FROM (
                SELECT s.code_id, s.log10_sc_bound, min(s.log10_sc_bound) OVER (
                    ORDER BY s.w_min DESC, s.a_wmin, s.log10_sc_bound,
                             CASE WHEN s.code_id < 4294967296 THEN code_mask(s.code_id) END, s.code_id
                    ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS best_before
                FROM score s WHERE s.ranking_id = board.ranking_id AND s.w_min IS NOT NULL) s
            WHERE (log10_sc_bound < best_before) IS NOT FALSE);
    END IF;
    RETURN QUERY
        SELECT (row_number() OVER (ORDER BY v.log10_sc_bound DESC))::integer, proved, v.* FROM rankings v
        WHERE (v.n, v.k, v.variant, v.channel) = (front_codes.n, front_codes.k, front_codes.variant, board.channel)
          AND v.code_id = ANY (points)
        ORDER BY 1;
END
$$;
COMMENT ON FUNCTION front_codes IS 'The trade-off from best distance to best sc_bound: the certified front where there is one, and otherwise the front of the stored codes, with certified false.';

CREATE FUNCTION row_changes(from_code bigint, to_code bigint)
RETURNS TABLE (change text, "row" integer, monomial text, row_weight integer)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT CASE get_bit(b.mask, i # 7) WHEN 1 THEN 'gained' ELSE 'lost' END, i, row_monomial(i, fa.n),
           1 << bit_count(i::bit(16))::integer
    FROM code a JOIN family fa USING (family_id), code b JOIN family fb USING (family_id), generate_series(0, fa.n - 1) i
    WHERE a.code_id = from_code AND b.code_id = to_code
      AND CASE WHEN fa.n = fb.n THEN get_bit(a.mask, i # 7) <> get_bit(b.mask, i # 7) END
    ORDER BY 1, 2;
END;
COMMENT ON FUNCTION row_changes IS 'The rows that to_code gains and loses against from_code, for two code ids of one mother length.';
