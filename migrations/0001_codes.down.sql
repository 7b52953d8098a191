DROP TABLE proof, front_point, label, score, ranking, code_name, code, spectrum, family;
