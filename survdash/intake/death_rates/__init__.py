"""Death rates of a population by age: those that are shipped, or a user's own."""
