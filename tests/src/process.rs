//! Runs other programs, always under a timeout.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

/// Long enough for a build on a busy machine. It is there to end a hang, not to measure.
const TIMEOUT: Duration = Duration::from_secs(900);

/// What a program did.
#[derive(Debug)]
pub struct Finished {
    /// Its exit status, or `None` after a signal.
    pub status: Option<i32>,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Finished {
    /// Its standard output. Panics unless it succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "\n{}\n{}", self.stdout, self.stderr);
        self.stdout
    }
}

/// A child that does not outlive its test.
pub struct Running(pub Child);

impl Running {
    /// Starts `command` with pipes for all three streams.
    pub fn start(command: &mut Command) -> Self {
        let child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Self(child.unwrap_or_else(|error| {
            panic!("cannot start {:?}: {error}; run: ./run setup", command.get_program())
        }))
    }

    /// Gives it `input`, and waits up to `timeout` for its end.
    pub fn finish(mut self, input: &[u8], timeout: Duration) -> Finished {
        let stdin = self.0.stdin.take();
        let stdout = self.0.stdout.take();
        let stderr = self.0.stderr.take();
        std::thread::scope(|scope| {
            // It may rightly stop reading before the end.
            scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
            let stdout = scope.spawn(|| drain(stdout));
            let stderr = scope.spawn(|| drain(stderr));
            let status = self.0.wait_timeout(timeout).expect("it can be waited for");
            drop(self);
            let [stdout, stderr] =
                [stdout, stderr].map(|thread| thread.join().expect("reading does not panic"));
            let status = status.unwrap_or_else(|| {
                panic!("it was still running after {timeout:?}:\n{stdout}\n{stderr}")
            });
            Finished { status: status.code(), stdout, stderr }
        })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // It has usually ended already.
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn drain(stream: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    if let Some(mut stream) = stream {
        stream.read_to_end(&mut bytes).expect("a pipe can be read");
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Runs `command` to its end, with `input` as its standard input.
pub fn run_with(command: &mut Command, input: &[u8]) -> Finished {
    Running::start(command).finish(input, TIMEOUT)
}

/// Runs `command` to its end.
pub fn run(command: &mut Command) -> Finished {
    run_with(command, &[])
}

/// Whether `program` is installed.
pub fn is_installed(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}
