"""SAT engines behind one interface. Each runs in a child process, which can always be stopped."""
