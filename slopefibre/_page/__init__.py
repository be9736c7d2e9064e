"""The live page: a server on this computer, the processes that it sends work to, and in `static` the page itself."""
