% gacc has every Boolean and integer built-in.

include "gacc_sets.mzn";
