"""Models that are fitted to marked text. Each module fits, loads and scores one."""
