-- Packed candidates do not compress, and moving them out of the row slows every search.
ALTER TABLE retrieval_traces SET (toast_tuple_target = 8160);
