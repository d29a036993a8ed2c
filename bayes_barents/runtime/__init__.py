"""What serves the science and holds none: compiling, caches, executors, files and progress."""
