DROP FUNCTION row_changes, front_codes, best_codes, ranking_of, channel_key, code_mask;
DROP TYPE ranked_code;
