"""Calendar dates and clock times, in the ways that people and programs write them."""
