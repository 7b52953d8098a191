-- Tables have singular names and may change. The plural views are the interface.

CREATE TABLE family (
    family_id integer GENERATED ALWAYS AS IDENTITY CONSTRAINT family_pkey PRIMARY KEY,
    n integer NOT NULL,
    length integer NOT NULL,
    k integer NOT NULL,
    variant text COLLATE "C" NOT NULL,
    shorten text,
    puncture text,
    pac text,
    crc text,
    CONSTRAINT family_identity UNIQUE (n, k, variant),
    CONSTRAINT family_size CHECK (k BETWEEN 1 AND length AND length <= n)
);
COMMENT ON TABLE family IS 'Internal. The codes of one length, dimension, precoder and pattern.';

CREATE TABLE spectrum (
    spectrum_id bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT spectrum_pkey PRIMARY KEY,
    digest bytea NOT NULL CONSTRAINT spectrum_identity UNIQUE,
    exact_through integer NOT NULL,
    complete boolean NOT NULL,
    w_min integer,
    a_wmin numeric,
    weights integer[] NOT NULL,
    counts numeric[] NOT NULL,
    CONSTRAINT spectrum_count_for_each_weight CHECK (cardinality(weights) = cardinality(counts))
);
COMMENT ON TABLE spectrum IS 'Internal. Each distinct spectrum once, keyed by its content and never changed. The codes of one layer share a row.';

-- code and score take millions of rows by COPY. They have no foreign keys, whose
-- checks would cost more than the rows, and every index grows in key order.
--
-- A decreasing set with N <= 256 has the code_id family_id * 2^32 + its place in
-- mask order, so the primary key keeps it unique. Any other code draws an id
-- below 2^32 from code_name.
CREATE TABLE code (
    code_id bigint CONSTRAINT code_pkey PRIMARY KEY,
    spectrum_id bigint NOT NULL,
    family_id integer NOT NULL,
    mask bytea NOT NULL,
    generators text -- an array literal, in half the space of an array; NULL if not decreasing
);
CREATE INDEX code_by_family ON code (family_id);
COMMENT ON TABLE code IS 'Internal. Query the view codes.';

CREATE TABLE code_name (
    code_id bigint GENERATED ALWAYS AS IDENTITY (MAXVALUE 4294967295),
    family_id integer CONSTRAINT code_name_family REFERENCES family,
    digest bytea,
    CONSTRAINT code_name_pkey PRIMARY KEY (family_id, digest)
);
COMMENT ON TABLE code_name IS 'Internal. The ids of codes that have no place in a numbered list, by the SHA-256 of their mask.';

CREATE TABLE ranking (
    ranking_id integer GENERATED ALWAYS AS IDENTITY CONSTRAINT ranking_pkey PRIMARY KEY,
    family_id integer NOT NULL CONSTRAINT ranking_family REFERENCES family,
    channel text COLLATE "C" NOT NULL,
    log10_least float8 NOT NULL, -- the least sc_bound of any set of this size
    log10_z float8 NOT NULL,     -- the channel's Bhattacharyya parameter
    es_n0 float8,                -- linear; NULL unless the channel is AWGN
    CONSTRAINT ranking_identity UNIQUE (family_id, channel)
);
COMMENT ON TABLE ranking IS 'Internal. A family on a channel.';

-- Every sort key is a column here, so that a ranking is one scan with no join.
CREATE TABLE score (
    ranking_id integer,
    w_min integer,
    code_id bigint,
    log10_sc_bound float8 NOT NULL,
    sc_bound float8 NOT NULL,
    sc_ratio float8 NOT NULL,
    log10_ml float8, -- ml_estimate in a plain family, ml_first_term in any other
    ml_estimate float8,
    log10_mixed float8,
    leader boolean NOT NULL, -- true at least for the best 100 of its ranking, in each order
    a_wmin numeric,
    CONSTRAINT score_pkey PRIMARY KEY (ranking_id, code_id)
);
CREATE INDEX score_leaders ON score (ranking_id) WHERE leader;
COMMENT ON TABLE score IS 'Internal. Query the view rankings.';

CREATE TABLE label (
    code_id bigint NOT NULL CONSTRAINT label_code REFERENCES code,
    name text COLLATE "C" NOT NULL,
    ranking_id integer CONSTRAINT label_ranking REFERENCES ranking, -- NULL: on every channel
    family_id integer NOT NULL CONSTRAINT label_family REFERENCES family,
    imported boolean NOT NULL
);
CREATE UNIQUE INDEX label_identity ON label (code_id, name, coalesce(ranking_id, 0));
CREATE INDEX label_by_family ON label (family_id);
COMMENT ON TABLE label IS 'Internal. The constructions and imports that gave a code.';

CREATE TABLE front_point (
    ranking_id integer CONSTRAINT front_point_ranking REFERENCES ranking,
    code_id bigint CONSTRAINT front_point_code REFERENCES code,
    CONSTRAINT front_point_pkey PRIMARY KEY (ranking_id, code_id)
);
COMMENT ON TABLE front_point IS 'Internal. Query the view fronts. A front is written whole or not at all.';

CREATE TABLE proof (
    ranking_id integer NOT NULL CONSTRAINT proof_ranking REFERENCES ranking,
    ranked_by text NOT NULL CONSTRAINT proof_ranked_by CHECK (ranked_by IN ('sc', 'distance', 'ml', 'mixed')),
    log10_bound float8 NOT NULL, -- for distance, the sc_bound that goes with w_min and a_wmin
    w_min integer NOT NULL,      -- for distance, else 0
    a_wmin numeric NOT NULL,     -- for distance, else 0
    alpha float8 NOT NULL,       -- for mixed, else 0
    counted boolean NOT NULL,    -- w_min and a_wmin are known for all of those sets
    CONSTRAINT proof_pkey PRIMARY KEY (ranking_id, ranked_by, log10_bound, w_min, a_wmin, alpha, counted)
);
COMMENT ON TABLE proof IS 'Internal. Every decreasing set that ranks strictly before the bound is stored.';
