"""Each ceiling by every method, in the fixed building and in the isolated one."""
