//! `run --watch` in a real terminal. The tests of what it draws are beside its code.

use crate::support::run;

#[test]
fn it_needs_a_terminal_and_real_threads() {
    run("run paper --watch").refuses("--watch needs a terminal");
    run("run paper --watch --engine sim").refuses("--engine threads");
}

/// These need tmux, so `cargo test` runs them only with `--include-ignored`, as CI does.
#[cfg(unix)]
mod under_tmux {
    use std::process::Command;
    use std::time::{Duration, Instant};

    use serde_json::Value;

    use crate::support::{BINARY, Ran, Sandbox};

    /// Runs the command, and then notes its exit code and whether the terminal is as before.
    const SCRIPT: &str = r#"before=$(stty -g)
        sh -c 'echo $$ >pid; exec "$@" >report' sh "$@"
        code=$?
        [ "$(stty -g)" = "$before" ] && modes=restored || modes=changed
        echo "exit $code, modes $modes"
        read -r line"#;

    /// A tmux server of its own, with one window of 80 by 24.
    struct Session(Sandbox);

    impl Session {
        fn start(flags: &str) -> Self {
            Self::start_under(&[], flags)
        }

        /// `wrapper` is a command that runs the program.
        fn start_under(wrapper: &[&str], flags: &str) -> Self {
            let session = Self(Sandbox::new());
            session.0.write("script", SCRIPT);
            let window = "-f /dev/null -u new-session -d -x 80 -y 24 sh script".split(' ');
            let command = [BINARY, "run", "--watch"].into_iter().chain(flags.split(' '));
            session.tmux(&Vec::from_iter(window.chain(wrapper.iter().copied()).chain(command)));
            session
        }

        fn command(&self) -> Command {
            let mut tmux = Command::new("tmux");
            tmux.args(["-S", "socket"]).current_dir(self.0.path("")).env_remove("RUST_LOG");
            tmux
        }

        fn tmux(&self, arguments: &[&str]) -> String {
            Ran::of(self.command().args(arguments)).exits(0).stdout
        }

        fn keys(&self, keys: &str) -> &Self {
            self.tmux(&Vec::from_iter(["send-keys"].into_iter().chain(keys.split(' '))));
            self
        }

        /// The deadline only turns a hang into a failure.
        #[track_caller]
        fn wait_for(&self, words: &str) -> &Self {
            let deadline = Instant::now() + Duration::from_secs(120);
            loop {
                let screen = self.tmux(&["capture-pane", "-p"]);
                if screen.contains(words) {
                    return self;
                }
                assert!(Instant::now() < deadline, "no {words:?} in:\n{screen}");
                std::thread::sleep(Duration::from_millis(50));
            }
        }

        #[track_caller]
        fn exits_cleanly(&self, code: i32) -> Value {
            self.wait_for(&format!("exit {code}, modes restored"));
            let state = "#{alternate_on} #{mouse_any_flag} #{cursor_flag}";
            assert_eq!(self.tmux(&["display-message", "-p", state]), "0 0 1\n");
            self.0.read("report").parse().unwrap()
        }
    }

    impl Drop for Session {
        fn drop(&mut self) {
            let _ = self.command().arg("kill-server").output();
        }
    }

    fn faults(report: &Value) -> Vec<&str> {
        let faults = report["faults"].as_array().unwrap();
        assert!(faults.iter().all(|fault| fault["recovered"] == true));
        faults.iter().map(|fault| fault["fault"].as_str().unwrap()).collect()
    }

    #[test]
    #[ignore = "needs tmux"]
    fn faults_from_the_keyboard_are_reported_and_recorded() {
        let session = Session::start("grid:2x3 --fault corrupt:1 --record run.rec --json");
        session.wait_for("Monitor").keys("+ + + + + +").wait_for("repaired corrupt:1");
        session.wait_for("legitimate: 0 bridges").keys("Right x").wait_for("repaired cut:0,1");
        session.wait_for("legitimate: 2 bridges, 2 articulation points");
        session.tmux(&["resize-window", "-x", "45", "-y", "12"]);
        session.wait_for("The view needs").tmux(&["resize-window", "-x", "100", "-y", "30"]);
        // While it is paused, nothing can be repaired, so the later faults must wait for `q`.
        session.keys("Space").wait_for("paused").keys("Left C c x").wait_for("pending  down:0");
        let report = session.keys("q").exits_cleanly(0);
        assert_eq!(faults(&report), ["corrupt:1", "cut:0,1", "corrupt:all", "node:0", "down:0"]);
        let replayed = session.0.run("replay run.rec --json").json();
        assert_eq!(faults(&replayed), faults(&report));
        assert_eq!(replayed["unreachable"], report["unreachable"]);
    }

    #[test]
    #[ignore = "needs tmux"]
    fn it_is_refused_in_the_background() {
        let session = Session::start_under(&["timeout", "600"], "path:2");
        session.wait_for("must run in the foreground").wait_for("exit 2, modes restored");
    }

    #[test]
    #[ignore = "needs tmux"]
    fn ctrl_c_and_sigterm_restore_the_terminal_and_print_the_report() {
        let session = Session::start("path:2 --json");
        session.wait_for("legitimate").keys("C-c");
        assert_eq!(session.exits_cleanly(130)["verdict"], "interrupted");

        let session = Session::start("ring:5 --protocol colouring --model central --json");
        session.wait_for("Monitor").keys("Space").wait_for("paused");
        session.0.shell("kill -TERM $(cat pid)").exits(0);
        assert_eq!(session.exits_cleanly(130)["verdict"], "interrupted");
    }
}
