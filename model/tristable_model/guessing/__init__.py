"""The lenient readers, for files as people write them. Bad input is an `InputError`.

Each form (`text`, `tables`, `mappings`) fills a `Draft`, of which `inference` makes an instance
and `gadgets` a gadget. Values need no inference, and go straight to `drafts.read_values`.
`files` tells the forms apart, so a new one gets its branch there.
"""
