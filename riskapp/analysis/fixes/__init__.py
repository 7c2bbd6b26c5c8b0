"""Which fixes to take: the risk under a plan, the search for the best plans, and applying one."""
