CREATE TABLE run (
    run_id bigint GENERATED ALWAYS AS IDENTITY CONSTRAINT run_pkey PRIMARY KEY,
    name text NOT NULL,
    state text NOT NULL
        CONSTRAINT run_state CHECK (state IN ('queued', 'running', 'paused', 'done', 'failed', 'cancelled')),
    config text NOT NULL,
    digest bytea NOT NULL, -- of the name and the work asked for
    version text NOT NULL,
    engine integer NOT NULL,
    queued_at timestamptz NOT NULL DEFAULT now(),
    started_at timestamptz,
    resumed_at timestamptz, -- the latest start, from which the rate is measured
    finished_at timestamptz,
    error text
);
CREATE UNIQUE INDEX run_unfinished ON run (digest) WHERE state IN ('queued', 'running', 'paused');
COMMENT ON TABLE run IS 'Internal. Query the view runs.';

CREATE TABLE task (
    run_id bigint CONSTRAINT task_run REFERENCES run ON DELETE CASCADE,
    task_no integer,
    state text NOT NULL DEFAULT 'pending' CONSTRAINT task_state CHECK (state IN ('pending', 'done', 'failed')),
    title text NOT NULL,
    weight float8 NOT NULL, -- a rough cost, for the progress
    spec jsonb NOT NULL,
    attempts integer NOT NULL DEFAULT 0,
    error text,
    examined bigint NOT NULL DEFAULT 0,
    stored bigint NOT NULL DEFAULT 0,
    notes jsonb NOT NULL DEFAULT '{}', -- remark -> number of codes
    finished_at timestamptz,
    CONSTRAINT task_pkey PRIMARY KEY (run_id, task_no)
);
CREATE INDEX task_pending ON task (run_id) WHERE state = 'pending';
COMMENT ON TABLE task IS 'Internal. The jobs of a run. River only delivers them; this table says what became of them.';

CREATE TABLE list_done (
    list_key uuid CONSTRAINT list_done_pkey PRIMARY KEY
);
COMMENT ON TABLE list_done IS 'Internal. The lists of candidates that are wholly stored, each on one channel.';

CREATE TABLE part_done (
    list_key uuid,
    part_size integer,
    part_no integer,
    shortlist bytea NOT NULL,
    CONSTRAINT part_done_pkey PRIMARY KEY (list_key, part_size, part_no)
);
COMMENT ON TABLE part_done IS 'Internal. The finished parts of unfinished lists, each with its best codes.';

CREATE TABLE worker (
    worker_id text CONSTRAINT worker_pkey PRIMARY KEY, -- also its application_name
    host text NOT NULL,
    pid integer NOT NULL,
    cores integer NOT NULL,
    engine integer NOT NULL,
    seen_at timestamptz NOT NULL
);
COMMENT ON TABLE worker IS 'Internal. The heartbeat of each process that takes jobs.';

CREATE TABLE schedule (
    name text CONSTRAINT schedule_pkey PRIMARY KEY,
    cron text NOT NULL,
    timezone text NOT NULL,
    next_slot timestamptz NOT NULL,
    error text
);
COMMENT ON TABLE schedule IS 'Internal. When each scheduled config is next due.';

CREATE TABLE slot (
    name text CONSTRAINT slot_schedule REFERENCES schedule ON DELETE CASCADE,
    due_at timestamptz,
    started_at timestamptz NOT NULL,
    finished_at timestamptz,
    run_id bigint CONSTRAINT slot_run REFERENCES run ON DELETE SET NULL,
    error text,
    CONSTRAINT slot_pkey PRIMARY KEY (name, due_at)
);
CREATE UNIQUE INDEX slot_open ON slot (name) WHERE finished_at IS NULL;
COMMENT ON TABLE slot IS 'Internal. Each firing of a schedule.';
