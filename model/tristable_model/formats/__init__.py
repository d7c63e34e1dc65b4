"""The strict readers, which replay trusts, and the writers. Bad input is an `InputError`."""
