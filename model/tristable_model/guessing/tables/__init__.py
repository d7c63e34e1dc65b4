"""Lists as tables: the cells, what their headings say, and how the lists are laid out."""
