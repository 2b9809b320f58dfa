//! Open MPI's parameters, where the user has set none. Other MPI libraries ignore them.

/// The parameters to add to an environment.
fn defaults(variable: impl Fn(&str) -> Option<String>) -> Vec<(&'static str, &'static str)> {
    let mut defaults = Vec::new();
    // Open MPI gives up the core in every fruitless poll when ranks outnumber cores, and the poller then waits out
    // another rank's whole time slice. The ranks here sleep instead.
    if variable("OMPI_MCA_mpi_yield_when_idle").is_none() {
        defaults.push(("OMPI_MCA_mpi_yield_when_idle", "0"));
    }
    // Ranks of one node talk through shared memory, and the search for network hardware is half of their start-up.
    let ranks = variable("OMPI_COMM_WORLD_SIZE");
    let one_node = ranks.is_some() && ranks == variable("OMPI_COMM_WORLD_LOCAL_SIZE");
    if one_node && ["OMPI_MCA_pml", "OMPI_MCA_mtl", "OMPI_MCA_btl"].into_iter().all(|name| variable(name).is_none()) {
        defaults.extend([("OMPI_MCA_pml", "ob1"), ("OMPI_MCA_btl", "^openib,uct,ofi,usnic")]);
    }
    defaults
}

pub(super) fn apply() {
    for (name, value) in defaults(|name| Some(std::env::var_os(name)?.to_string_lossy().into_owned())) {
        // SAFETY: `World::start` is called while the process has one thread.
        unsafe { std::env::set_var(name, value) };
    }
}

#[cfg(test)]
mod tests {
    fn chooses_the_network(environment: &[(&str, &str)]) -> bool {
        let variable = |name: &str| environment.iter().find(|pair| pair.0 == name).map(|pair| pair.1.to_owned());
        super::defaults(variable).iter().any(|pair| pair.0 == "OMPI_MCA_pml")
    }

    #[test]
    fn the_network_is_chosen_only_on_one_node_and_never_over_the_user() {
        let (size, local) = (("OMPI_COMM_WORLD_SIZE", "3"), "OMPI_COMM_WORLD_LOCAL_SIZE");
        assert!(chooses_the_network(&[size, (local, "3")]));
        assert!(!chooses_the_network(&[size, (local, "2")]));
        assert!(!chooses_the_network(&[size, (local, "3"), ("OMPI_MCA_btl", "self,tcp")]));
        assert!(!chooses_the_network(&[]));
    }
}
