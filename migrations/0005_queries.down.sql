DROP FUNCTION row_changes, front_codes, best_codes, code_mask;
DROP TYPE ranked_code;
