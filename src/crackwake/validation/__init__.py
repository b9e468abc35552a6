"""Predictions against tests. `bank` holds the tests as data, `series` reads them, and `measured` adds a user's.
`running`, `scores`, `page` and `plots` serve every series, and `everything` runs them all.
`thesis` computes LaRue's thesis again."""
