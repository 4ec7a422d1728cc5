//! A child process that is spoken to in lines, within bounds on time and memory.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::case::answer::Reply;
use crate::text::brief;

const LONGEST_LINE: usize = 64 << 20;
/// Bytes of standard error that are kept, to say why a process died.
const STDERR_TAIL: usize = 400;
const TIME_TO_EXIT: Duration = Duration::from_millis(200);
const EXIT_POLL: Duration = Duration::from_micros(200);

/// The children that are running, each the leader of a process group.
static CHILDREN: Mutex<Vec<u32>> = Mutex::new(Vec::new());

#[derive(Debug)]
pub enum Trouble {
    /// How it ended.
    Died(String),
    Silent,
    Flooded,
}

impl Trouble {
    pub fn into_reply(self, timeout: Duration) -> Reply {
        match self {
            Trouble::Died(how) => Reply::Crashed(how),
            Trouble::Flooded => Reply::Crashed("it wrote a line without end".to_owned()),
            Trouble::Silent => Reply::Hung(format!("no reply in {:.1} s", timeout.as_secs_f64())),
        }
    }
}

pub struct Process {
    child: Child,
    /// A thread does the writing, since a child that does not read would block it.
    requests: Option<Sender<Vec<u8>>>,
    lines: Receiver<Option<Vec<u8>>>,
    errors: Arc<Mutex<Vec<u8>>>,
    /// Whether it gets time to end its own children.
    is_ours: bool,
    /// Kills the child's group once its own input ends, which is when this process does, however it does.
    guardian: Option<Child>,
}

fn kill_group(leader: u32) {
    #[cfg(unix)]
    if let Some(leader) = rustix::process::Pid::from_raw(leader as i32) {
        // It may be gone already.
        let _ = rustix::process::kill_process_group(leader, rustix::process::Signal::KILL);
    }
}

/// Ends this process and every child of it.
pub fn exit_with_children(status: i32) -> ! {
    CHILDREN.lock().unwrap_or_else(PoisonError::into_inner).iter().copied().for_each(kill_group);
    std::process::exit(status)
}

/// Sends each line of `output`. For a line that is too long it sends `None`, and stops.
fn forward_lines(output: impl Read, lines: &SyncSender<Option<Vec<u8>>>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let mut bounded = output.by_ref().take(LONGEST_LINE as u64);
        let length = bounded.read_until(b'\n', &mut line).unwrap_or(0);
        if length == 0 {
            return;
        }
        if length == LONGEST_LINE {
            let _ = lines.send(None);
            return;
        }
        if lines.send(Some(line)).is_err() {
            return;
        }
    }
}

/// Reads `output` to its end, and keeps the last bytes of it in `tail`.
fn keep_tail(mut output: impl Read, tail: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 8192];
    while let Ok(length @ 1..) = output.read(&mut buffer) {
        let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
        tail.extend(&buffer[..length]);
        let excess = tail.len().saturating_sub(STDERR_TAIL);
        tail.drain(..excess);
    }
}

impl Process {
    /// Runs a command line in the system's shell.
    pub fn shell(line: &str) -> std::io::Result<Process> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut process = Process::spawn(Command::new(shell).args([flag, line]), false)?;
        #[cfg(unix)]
        {
            let mut guardian = Command::new(shell);
            guardian.args([flag, "read -r _; kill -s KILL 0"]);
            std::os::unix::process::CommandExt::process_group(
                &mut guardian,
                process.child.id() as i32,
            );
            // Where a group goes with its last live member, there may be nothing left to guard.
            process.guardian = guardian
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .ok();
        }
        Ok(process)
    }

    /// Runs one of this program's hidden commands.
    pub fn own(command: &str) -> std::io::Result<Process> {
        // On Linux this link outlives a rebuild of the program.
        let link = std::path::Path::new("/proc/self/exe");
        let program = if link.exists() { link.to_owned() } else { std::env::current_exe()? };
        Process::spawn(Command::new(program).arg(command), true)
    }

    fn spawn(command: &mut Command, is_ours: bool) -> std::io::Result<Process> {
        // A group of its own keeps Ctrl-C from it, and lets its children be killed with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        CHILDREN.lock().unwrap_or_else(PoisonError::into_inner).push(child.id());
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            return Err(std::io::Error::other("the child has no pipes"));
        };
        let (requests, to_write) = mpsc::channel::<Vec<u8>>();
        let (line_sender, lines) = mpsc::sync_channel(1);
        thread::spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(&line)));
        thread::spawn(move || forward_lines(stdout, &line_sender));
        let errors = Arc::new(Mutex::new(Vec::new()));
        let tail = errors.clone();
        thread::spawn(move || keep_tail(stderr, &tail));
        Ok(Process { child, requests: Some(requests), lines, errors, is_ours, guardian: None })
    }

    pub fn send(&mut self, message: &impl serde::Serialize) {
        if let (Some(requests), Ok(mut line)) = (&self.requests, serde_json::to_vec(message)) {
            line.push(b'\n');
            // If it has stopped reading, the wait for its reply will tell.
            let _ = requests.send(line);
        }
    }

    pub fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Trouble> {
        match self.lines.recv_timeout(timeout) {
            Ok(line) => line.ok_or(Trouble::Flooded),
            Err(RecvTimeoutError::Timeout) => Err(Trouble::Silent),
            Err(RecvTimeoutError::Disconnected) => Err(Trouble::Died(self.cause_of_death())),
        }
    }

    /// The exit status of a child whose output has ended, and the end of its standard error.
    fn cause_of_death(&mut self) -> String {
        let how = match self.wait_briefly() {
            Some(status) => status.to_string(),
            None => "it closed its output".to_owned(),
        };
        // The thread that reads standard error holds the other reference until it is done.
        let deadline = Instant::now() + TIME_TO_EXIT;
        while Arc::strong_count(&self.errors) > 1 && Instant::now() < deadline {
            thread::sleep(EXIT_POLL);
        }
        let errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        let message = brief(&String::from_utf8_lossy(&errors));
        if message.is_empty() { how } else { format!("{how}: {message}") }
    }

    /// Asks it to end its work soon.
    pub fn interrupt(&self) {
        #[cfg(unix)]
        let _ = rustix::process::kill_process(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::TERM,
        );
    }

    /// A line that it has written without being asked.
    pub fn unasked_line(&mut self) -> Option<Vec<u8>> {
        self.lines.try_recv().ok().map(Option::unwrap_or_default)
    }

    fn wait_briefly(&mut self) -> Option<std::process::ExitStatus> {
        let deadline = Instant::now() + TIME_TO_EXIT;
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => thread::sleep(EXIT_POLL),
                status => return status.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.requests = None;
        if self.is_ours {
            self.wait_briefly();
        }
        kill_group(self.child.id());
        let _ = (self.child.kill(), self.child.wait(), self.guardian.as_mut().map(Child::wait));
        CHILDREN.lock().unwrap_or_else(PoisonError::into_inner).retain(|&id| id != self.child.id());
    }
}

/// The lines of standard input, for a hidden command. When its parent goes, so does this process,
/// even in the middle of a search.
pub fn lines_from_parent() -> Receiver<String> {
    // A sanitizer reserves terabytes, and could not go on under this bound.
    #[cfg(all(unix, not(fuzzing)))]
    {
        const MOST_MEMORY: u64 = 4 << 30;
        let resource = rustix::process::Resource::Data;
        let maximum = rustix::process::getrlimit(resource).maximum;
        // A subject that eats memory then fails alone. Without the bound it only takes longer to.
        let _ = rustix::process::setrlimit(
            resource,
            rustix::process::Rlimit { current: Some(MOST_MEMORY), maximum },
        );
    }
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let _ =
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        exit_with_children(0)
    });
    receiver
}

pub fn reply_to_parent(message: &impl serde::Serialize) -> std::io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    std::io::stdout().write_all(&line)
}
