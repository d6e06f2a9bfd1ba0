"""How the book is built in a checkout."""
