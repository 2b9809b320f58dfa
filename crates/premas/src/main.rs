fn main() -> std::process::ExitCode {
    premas::command_line()
}
