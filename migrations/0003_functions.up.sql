-- PostgreSQL raises an error where a float8 underflows, so these work in logs.

CREATE FUNCTION from_log10(exponent float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN exponent < -307 THEN 0 WHEN exponent > 308 THEN 'Infinity' ELSE 10 ^ exponent END;
COMMENT ON FUNCTION from_log10 IS '10 to a power: 0 below 1e-307 and Infinity above 1e308, with no error.';

CREATE FUNCTION log10_count(count numeric) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN count < 1e300 THEN log(count::float8)
            ELSE log(left(count::text, 20)::float8) + (length(count::text) - 20) END;
COMMENT ON FUNCTION log10_count IS 'The log10 of a positive whole count of any size.';

CREATE FUNCTION log10_sum(a float8, b float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN greatest(a, b) + log(1 + from_log10(-abs(a - b)));
COMMENT ON FUNCTION log10_sum IS 'The log10 of the sum of two numbers, from their log10s.';

-- Q(sqrt(2y)) = erfc(sqrt(y)) / 2. Below y = 9 that is the series of erf with
-- positive terms, and from there on Laplace's continued fraction.
CREATE FUNCTION log10_pairwise(weight integer, es_n0 float8, log10_z float8) RETURNS float8
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
    y float8 := weight * es_n0;
    x float8 := sqrt(y);
    term float8 := x;
    total float8 := x;
    i integer := 0;
BEGIN
    IF y IS NULL THEN
        RETURN weight * log10_z;
    ELSIF y < 9 THEN
        WHILE term > total * 1e-17 LOOP
            i := i + 1;
            term := term * 2 * y / (2 * i + 1);
            total := total + term;
        END LOOP;
        RETURN log(0.5 - total * exp(-y) / sqrt(pi()));
    END IF;
    FOR depth IN REVERSE 4 + ceil(200 / y)::integer .. 1 LOOP
        total := x + depth / (2 * total);
    END LOOP;
    RETURN -y / ln(10::float8) - log(2 * sqrt(pi()) * total);
END
$$;
COMMENT ON FUNCTION log10_pairwise IS 'Internal. The log10 of P(w): Q(sqrt(2 w Es/N0)) on AWGN, and Z^w where es_n0 is NULL.';

CREATE FUNCTION log10_union_bound(code bigint, es_n0 float8, log10_z float8) RETURNS float8
LANGUAGE sql STABLE PARALLEL SAFE
RETURN (
    WITH terms AS MATERIALIZED (
        SELECT log10_count(t.count) + log10_pairwise(t.weight, es_n0, log10_z) AS term
        FROM code c JOIN spectrum p USING (spectrum_id), unnest(p.weights, p.counts) AS t (weight, count)
        WHERE c.code_id = log10_union_bound.code AND p.complete AND t.weight > 0
    )
    SELECT top + log(sum(from_log10(term - top))) FROM terms, (SELECT max(term) AS top FROM terms) t GROUP BY top
);
COMMENT ON FUNCTION log10_union_bound IS 'Internal. Query the view union_bounds.';

CREATE FUNCTION mask_rows(mask bytea) RETURNS integer[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN ARRAY(SELECT i FROM generate_series(0, 8 * length(mask) - 1) i WHERE get_bit(mask, i # 7) = 1);
COMMENT ON FUNCTION mask_rows IS 'Internal. The rows of a mask that has row 0 in the top bit of its first byte.';

CREATE FUNCTION mask_hex(mask bytea, n integer) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN upper(left(encode(mask, 'hex'), (n + 3) / 4) COLLATE "C");
COMMENT ON FUNCTION mask_hex IS 'Internal. A mask of n rows in hex.';

CREATE FUNCTION row_monomial("row" integer, n integer) RETURNS text
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT coalesce(string_agg('x' || i, '' ORDER BY i), '1')
        FROM generate_series(0, 15) i WHERE ((n - 1 - "row") >> i) & 1 = 1);
COMMENT ON FUNCTION row_monomial IS 'The monomial of a row at mother length n, such as x0x2x5.';

CREATE FUNCTION code_labels(code bigint, ranking integer) RETURNS text[]
LANGUAGE sql STABLE PARALLEL SAFE
RETURN ARRAY(SELECT DISTINCT l.name FROM label l
             WHERE l.code_id = code_labels.code AND (l.ranking_id = code_labels.ranking) IS NOT FALSE ORDER BY 1);
COMMENT ON FUNCTION code_labels IS 'Internal. The labels of a code in one ranking, or in all where that is NULL.';
