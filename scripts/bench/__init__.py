"""The benchmark command: premas beside its peers, as whole processes."""
