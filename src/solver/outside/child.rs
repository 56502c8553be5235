//! A running program that takes everything it started with it when it is dropped.

use std::io;
use std::process::{Child, Command, ExitStatus};

pub(super) struct Running {
    child: Child,
    /// A shell in the program's process group, which kills the group once its input closes. That
    /// covers the ways of dying that give this process no chance to do it, such as SIGKILL.
    #[cfg(unix)]
    watchdog: Option<Child>,
}

impl Running {
    /// How the program ended, if it has.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.child.try_wait()
    }
}

#[cfg(unix)]
mod unix {
    use super::{Child, Command, Running, io};
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    use std::os::unix::process::CommandExt;
    use std::process::Stdio;
    use std::time::{Duration, Instant};

    /// How long a program has between SIGTERM and SIGKILL, for instance to cancel a remote job.
    const GRACE: Duration = Duration::from_millis(300);

    impl Running {
        pub fn start(mut command: Command) -> io::Result<Self> {
            let child = command.process_group(0).spawn()?;
            let watchdog = Command::new("/bin/sh")
                .args(["-c", "trap '' TERM; read line; kill -s KILL 0"])
                .process_group(Pid::from_child(&child).as_raw_nonzero().get())
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn();
            Ok(Running { child, watchdog: watchdog.ok() })
        }

        fn is_alive(&mut self) -> bool {
            matches!(self.status(), Ok(None))
        }
    }

    /// Everything that descends from `child`, in whatever process group. Only Linux lists them.
    fn descendants(child: &Child) -> Vec<Pid> {
        let (mut found, mut pending) = (Vec::new(), vec![child.id().to_string()]);
        while let Some(parent) = pending.pop() {
            for thread in std::fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten() {
                let children = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
                pending.extend(children.split_whitespace().map(str::to_owned));
                found.extend(children.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)));
            }
        }
        found
    }

    impl Drop for Running {
        fn drop(&mut self) {
            // Signals fail only for processes that are gone already.
            let group = Pid::from_child(&self.child);
            if self.is_alive() {
                let strays = descendants(&self.child);
                let _ = kill_process_group(group, Signal::TERM);
                let asked = Instant::now();
                while self.is_alive() && asked.elapsed() < GRACE {
                    std::thread::sleep(Duration::from_millis(2));
                }
                for stray in strays {
                    let _ = kill_process(stray, Signal::KILL);
                }
            }
            let _ = kill_process_group(group, Signal::KILL);
            for child in [Some(&mut self.child), self.watchdog.as_mut()].into_iter().flatten() {
                let _ = child.kill().and_then(|()| child.wait());
            }
        }
    }
}

#[cfg(not(unix))]
impl Running {
    pub fn start(mut command: Command) -> io::Result<Self> {
        Ok(Running { child: command.spawn()? })
    }
}

#[cfg(not(unix))]
impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
