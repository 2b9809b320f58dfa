#[global_allocator]
static ALLOCATOR: premas_algebra::ExitingAllocator = premas_algebra::ExitingAllocator;

fn main() -> std::process::ExitCode {
    premas_algebra::exit_when_out_of_memory();
    premas::command_line()
}
