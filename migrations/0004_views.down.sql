DROP VIEW runs, union_bounds, fronts, rankings, spectra, codes;
