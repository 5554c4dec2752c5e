"""Tables, pages and plots for people. Internal: the command line is the way to them."""
