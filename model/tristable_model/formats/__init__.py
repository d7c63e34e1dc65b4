"""Reading and writing files. Every reader raises `InputError` and nothing else."""
