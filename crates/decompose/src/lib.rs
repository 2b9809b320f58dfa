//! Zero decomposition and theorem proving by regular chains.
