CREATE VIEW codes AS
SELECT c.code_id, f.n, f.length, f.k,
       mask_rows(c.mask) AS info_set,
       c.generators::integer[] AS generators,
       mask_hex(c.mask, f.n) AS hex,
       c.generators IS NOT NULL AS decreasing,
       p.w_min, p.a_wmin, p.exact_through, p.complete,
       code_labels(c.code_id, NULL) AS labels,
       f.variant, f.shorten, f.puncture, f.pac, f.crc
FROM code c JOIN family f USING (family_id) LEFT JOIN spectrum p USING (spectrum_id);
COMMENT ON VIEW codes IS 'One row for each distinct code.';

CREATE VIEW spectra AS
SELECT c.code_id, t.weight, t.count
FROM code c JOIN spectrum p USING (spectrum_id), unnest(p.weights, p.counts) AS t (weight, count);
COMMENT ON VIEW spectra IS 'One row for each code and weight with an exact nonzero count. A missing weight has the count 0 up to codes.exact_through, and an unknown count above it.';

-- What comes from other tables is a subquery or a call, not a join: PostgreSQL then
-- fetches it only for the rows that an ORDER BY with a LIMIT lets through.
CREATE VIEW rankings AS
SELECT s.code_id, f.n, f.length, f.k, r.channel, s.w_min, s.a_wmin,
       s.sc_bound, s.sc_ratio, s.ml_estimate,
       (SELECT c.generators::integer[] FROM code c WHERE c.code_id = s.code_id) AS generators,
       (SELECT mask_hex(c.mask, f.n) FROM code c WHERE c.code_id = s.code_id) AS hex,
       code_labels(s.code_id, s.ranking_id) AS labels,
       s.log10_sc_bound,
       s.log10_sc_bound - r.log10_least AS log10_sc_ratio,
       CASE WHEN s.ml_estimate IS NOT NULL THEN s.log10_ml END AS log10_ml_estimate,
       log10_count(s.a_wmin) + log10_pairwise(s.w_min, r.es_n0, r.log10_z) AS log10_ml_first_term,
       s.log10_mixed,
       f.variant, f.shorten, f.puncture, f.pac, f.crc
FROM family f JOIN ranking r USING (family_id) JOIN score s USING (ranking_id);
COMMENT ON VIEW rankings IS 'One row for each code and channel. Filter by n, k, channel and variant to compare like with like.';

CREATE VIEW fronts AS
SELECT v.*
FROM front_point p JOIN ranking r USING (ranking_id) JOIN family f USING (family_id),
     LATERAL (SELECT * FROM rankings v
              WHERE (v.n, v.k, v.variant, v.channel, v.code_id) = (f.n, f.k, f.variant, r.channel, p.code_id)) v;
COMMENT ON VIEW fronts IS 'One row for each point of a certified front: no decreasing set is better in one of sc_bound and (w_min, a_wmin) and as good in the other.';

CREATE VIEW union_bounds AS
SELECT s.code_id, f.n, f.length, f.k, r.channel, from_log10(b.log10) AS union_bound, b.log10 AS log10_union_bound, f.variant
FROM family f JOIN ranking r USING (family_id) JOIN score s USING (ranking_id)
     JOIN code c USING (code_id) JOIN spectrum p USING (spectrum_id),
     log10_union_bound(s.code_id, r.es_n0, r.log10_z) AS b (log10)
WHERE p.complete;
COMMENT ON VIEW union_bounds IS 'One row for each code with a complete distribution and each channel on which it is ranked.';

CREATE VIEW runs AS
SELECT r.run_id, r.name, r.state, r.queued_at, r.started_at, r.finished_at,
       t.jobs, t.jobs_done, t.jobs_failed, t.codes_examined, t.codes_stored, r.error, r.config, r.version
FROM run r,
     LATERAL (SELECT count(*) AS jobs,
                     count(*) FILTER (WHERE t.state = 'done') AS jobs_done,
                     count(*) FILTER (WHERE t.state = 'failed') AS jobs_failed,
                     coalesce(sum(t.examined), 0)::bigint AS codes_examined,
                     coalesce(sum(t.stored), 0)::bigint AS codes_stored
              FROM task t WHERE t.run_id = r.run_id) t;
COMMENT ON VIEW runs IS 'One row for each run of a sweep.';

-- A column name means the same in every view, so each is explained once.
DO $$
DECLARE
    target record;
BEGIN
    FOR target IN
        SELECT a.attrelid::regclass AS view, a.attname, meaning.text
        FROM pg_attribute a JOIN (VALUES
            ('code_id', 'Names the code within this database.'),
            ('n', 'The length N of the mother code, a power of two.'),
            ('length', 'The number of bits sent: n less the shortened and punctured positions.'),
            ('k', 'The dimension, without CRC bits.'),
            ('info_set', 'The unfrozen rows, ascending: 0-based, in natural order, with CRC rows and without shortened ones.'),
            ('generators', 'The rows of the maximal monomials, ascending; for a shortened code, those of its greatest mother set. NULL if the set is not decreasing.'),
            ('hex', 'The unfrozen rows as a hex mask that starts at row 0, with 1 for information.'),
            ('decreasing', 'Whether the rows are a decreasing set, or one less its shortened rows.'),
            ('w_min', 'The minimum distance. NULL if unknown.'),
            ('a_wmin', 'The exact number of words of weight w_min. NULL if unknown.'),
            ('exact_through', 'The count of every weight up to this one is known.'),
            ('complete', 'Whether spectra holds the whole weight distribution, weight 0 included.'),
            ('labels', 'The constructions and imports that gave the code. In a view with a channel, those that hold on it.'),
            ('variant', 'The precoders and patterns as one text, such as ''shorten=last:4 pac=1011011'', or ''plain''.'),
            ('shorten', 'The shortening pattern, bitrev:S or last:S. NULL if none.'),
            ('puncture', 'The puncturing pattern, first:S. NULL if none.'),
            ('pac', 'The PAC taps, as bits by increasing delay. NULL if none.'),
            ('crc', 'The CRC polynomial. NULL if none.'),
            ('weight', 'A Hamming weight.'),
            ('count', 'The exact number of codewords of that weight.'),
            ('channel', 'The channel in its shortest form, such as awgn:ebn0=3. Eb/N0 uses the rate k / length.'),
            ('sc_bound', 'The sum of the error probabilities of the unfrozen rows under SC decoding; on awgn: channels an estimate by Gaussian approximation. 0 below 1e-307: see log10_sc_bound.'),
            ('sc_ratio', 'sc_bound over the least sc_bound of any set of that size on that channel. Infinity above 1e308: see log10_sc_ratio.'),
            ('ml_estimate', 'An estimate, not a bound, of the ML block error rate, from the closed-form counts of every layer. NULL unless the code is plain and decreasing. 0 below 1e-307: see log10_ml_estimate.'),
            ('log10_sc_bound', 'The log10 of sc_bound. It is always finite, so sort by it.'),
            ('log10_sc_ratio', 'The log10 of sc_ratio. It is always finite.'),
            ('log10_ml_estimate', 'The log10 of ml_estimate, finite where that underflows.'),
            ('log10_ml_first_term', 'The log10 of a_wmin * P(w_min), the first term of the union bound: an estimate for every kind of code. NULL if a_wmin is unknown.'),
            ('log10_mixed', 'The log10 of the mixed metric sc_bound + a_wmin * Z^w_min. best_codes takes other values of alpha. NULL if a_wmin is unknown.'),
            ('union_bound', 'The union bound on the ML block error rate, over the complete distribution. 0 below 1e-307.'),
            ('log10_union_bound', 'The log10 of union_bound. It is always finite.'),
            ('run_id', 'Names the run.'),
            ('name', 'The name in the config.'),
            ('state', 'One of queued, running, paused, done, failed and cancelled.'),
            ('queued_at', 'When the run was submitted.'),
            ('started_at', 'When a worker first took it up. NULL until then.'),
            ('finished_at', 'When it ended as done, failed or cancelled. NULL until then.'),
            ('jobs', 'The jobs that the run needed. Work that earlier runs finished makes no job.'),
            ('jobs_done', 'The jobs that are finished and stored.'),
            ('jobs_failed', 'The jobs that were given up. polarsweep status shows why.'),
            ('codes_examined', 'The candidates that its finished jobs measured.'),
            ('codes_stored', 'The codes that it added to the database.'),
            ('error', 'Why the run failed or had to pause. NULL otherwise.'),
            ('config', 'The text of the config.'),
            ('version', 'The version of the program that submitted it.')
        ) AS meaning (name, text) ON meaning.name = a.attname
        WHERE a.attrelid = ANY ('{codes,spectra,rankings,fronts,union_bounds,runs}'::regclass[])
    LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', target.view, target.attname, target.text);
    END LOOP;
END
$$;
