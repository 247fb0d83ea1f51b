"""The parts that screens are drawn from. Each gives the lines that fill a width and a height."""
