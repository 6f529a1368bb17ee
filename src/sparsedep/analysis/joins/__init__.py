"""From the columns of one or two files to complete pairs, with a judgement of the join."""
