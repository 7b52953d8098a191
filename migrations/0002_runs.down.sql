DROP TABLE slot, schedule, worker, part_done, list_done, task, run;
