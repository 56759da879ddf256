"""The default method: build on the best guess, then take the doubtful brackets away."""
