"""A mesh that is fine only around the tip: where it is laid (`mesh`), and how the state moves (`transfer`)."""
