"""The programs that use the library: the command line, the server, `batch` and the bridges to other tools."""
