DROP FUNCTION code_labels, row_monomial, mask_hex, mask_rows, log10_union_bound, log10_pairwise, log10_sum, log10_count, from_log10;
