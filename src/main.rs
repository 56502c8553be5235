//! The `leaguecheck` command.

fn main() -> std::process::ExitCode {
    leaguecheck::cli_main()
}
