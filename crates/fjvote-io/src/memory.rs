//! How much more memory this process can have. Only Linux tells; elsewhere nothing is refused.

use std::fmt;
use std::path::Path;

use crate::error::Error;

/// Set to `off`, it lets a run go ahead whatever is available.
const SWITCH: &str = "FJVOTE_MEMORY_CHECK";

/// Less than this is never refused, which spares small runs the look.
const TOO_LITTLE_TO_ASK: f64 = 16e6;

const KIB: f64 = 1024.0;

/// The tightest of the limits on this process. All figures are in bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Room {
    /// What it can still take.
    pub left: f64,
    /// What it has already.
    pub used: f64,
    limit: Limit,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Limit {
    Machine,
    Container,
    AddressSpace,
    DataSize,
}

/// The names of a control group's files, in one version of them.
struct Accounting {
    mount: &'static str,
    /// As `/proc/self/cgroup` lists it.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// Files' pages count as used, and are given up when memory is wanted.
    cached: [&'static str; 2],
}

const ACCOUNTINGS: [Accounting; 2] = [
    Accounting {
        mount: "sys/fs/cgroup",
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cached: ["active_file ", "inactive_file "],
    },
    Accounting {
        mount: "sys/fs/cgroup/memory",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cached: ["total_active_file ", "total_inactive_file "],
    },
];

impl Room {
    /// The room that there is, if that is known to be less than this.
    pub fn short_of(needed: f64) -> Option<Self> {
        if needed < TOO_LITTLE_TO_ASK || std::env::var_os(SWITCH).is_some_and(|value| value == "off") {
            return None;
        }
        Self::under(Path::new("/")).filter(|room| room.is_short_of(needed))
    }

    /// Whether work that needs this much more must be refused.
    pub fn is_short_of(self, needed: f64) -> bool {
        needed >= TOO_LITTLE_TO_ASK && self.left < needed
    }

    /// By the files under this root.
    fn under(root: &Path) -> Option<Self> {
        let file = |name: &str| read(&root.join(name));
        let machine = file("proc/meminfo");
        let status = file("proc/self/status");
        let limits = file("proc/self/limits");
        let resident = KIB * figure(&status, "VmRSS:")?;
        let of_machine = || {
            let left = KIB * (figure(&machine, "MemAvailable:")? + figure(&machine, "SwapFree:").unwrap_or(0.0));
            Some(Self { left, used: resident, limit: Limit::Machine })
        };
        let of_process = |name: &str, usage: &str, limit: Limit| {
            let used = KIB * figure(&status, usage)?;
            Some(Self { left: (figure(&limits, name)? - used).max(0.0), used, limit })
        };
        let groups = file("proc/self/cgroup");
        let of_containers = ACCOUNTINGS.iter().filter_map(|accounting| accounting.left(root, &groups));
        let rooms = [
            of_machine(),
            of_process("Max address space", "VmSize:", Limit::AddressSpace),
            of_process("Max data size", "VmData:", Limit::DataSize),
        ];
        let containers = of_containers.map(|left| Self { left, used: resident, limit: Limit::Container });
        rooms.into_iter().flatten().chain(containers).min_by(|a, b| a.left.total_cmp(&b.left))
    }

    /// The error for work that needs this much more. `what` is the work, and `mend` says what would fit.
    pub fn refuse(self, file: &str, what: &str, needed: f64, mend: &str) -> Error {
        let (needed, most) = (Bytes(self.used + needed), Bytes(self.used + self.left));
        // Rounding must not make the two look alike.
        let needed = if needed.to_string() == most.to_string() {
            format!("more than {needed}")
        } else {
            format!("about {needed}")
        };
        let limit = match self.limit {
            Limit::Machine => "the machine has only",
            Limit::Container => "the container's limit leaves only",
            Limit::AddressSpace => "the process's limit (ulimit -v) is only",
            Limit::DataSize => "the process's limit (ulimit -d) is only",
        };
        let message =
            format!("{what} needs {needed} of memory, and {limit} {most}; {mend}. {SWITCH}=off tries all the same");
        Error::out_of_memory(file, message)
    }
}

impl Accounting {
    /// The least that is left in the process's own group or any above it.
    fn left(&self, root: &Path, groups: &str) -> Option<f64> {
        let own = groups.lines().find_map(|line| {
            // A line is `number:controllers:path`.
            let (_, rest) = line.split_once(':')?;
            let (controllers, path) = rest.split_once(':')?;
            controllers.split(',').any(|name| name == self.controller).then_some(path)
        })?;
        let left_in = |group: &Path| {
            let file = |name: &str| read(&root.join(self.mount).join(group).join(name));
            let statistics = file("memory.stat");
            let cached: f64 = self.cached.iter().filter_map(|name| figure(&statistics, name)).sum();
            Some((figure(&file(self.limit), "")? - figure(&file(self.usage), "")? + cached).max(0.0))
        };
        Path::new(own.trim_start_matches('/')).ancestors().filter_map(left_in).min_by(f64::total_cmp)
    }
}

/// Empty if it cannot be read.
fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_default()
}

/// The whole number after this name at the start of a line. `unlimited` and `max` are none.
fn figure(text: &str, name: &str) -> Option<f64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    rest.split_whitespace().next()?.parse::<u64>().ok().map(|figure| figure as f64)
}

/// An amount of memory as messages give it.
#[derive(Debug, Clone, Copy)]
pub struct Bytes(pub f64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 2e9 { write!(f, "{:.0} MB", self.0 / 1e6) } else { write!(f, "{:.1} GB", self.0 / 1e9) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: [(&str, &str); 3] = [
        ("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 5000 kB\nSwapFree: 1000 kB\n"),
        ("proc/self/status", "VmSize:\t 300 kB\nVmRSS:\t 100 kB\nVmData:\t 200 kB\n"),
        (
            "proc/self/limits",
            "Max data size   unlimited  unlimited  bytes\nMax address space  unlimited  unlimited  bytes\n",
        ),
    ];

    fn room(files: &[(&str, &str)]) -> Option<(f64, Limit)> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in MACHINE.iter().chain(files) {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        Room::under(root.path()).map(|room| (room.left, room.limit))
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(room(&[]), Some((6000.0 * KIB, Limit::Machine)));
        let limits =
            ("proc/self/limits", "Max data size  409600  unlimited  bytes\nMax address space  614400  614400  bytes\n");
        assert_eq!(room(&[limits]), Some((200.0 * KIB, Limit::DataSize)));
        assert_eq!(room(&[("proc/self/status", "")]), None);
    }

    #[test]
    fn a_group_above_the_process_counts_and_its_cached_files_do_not() {
        let files = [
            ("proc/self/cgroup", "0::/job/step\n"),
            ("sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("sys/fs/cgroup/job/step/memory.current", "100\n"),
            ("sys/fs/cgroup/job/memory.max", "9000\n"),
            ("sys/fs/cgroup/job/memory.current", "8000\n"),
            ("sys/fs/cgroup/job/memory.stat", "anon 5000\ninactive_file 2000\nactive_file 500\n"),
        ];
        assert_eq!(room(&files), Some((3500.0, Limit::Container)));
    }

    #[test]
    fn an_older_container_sees_its_own_group_at_the_mount() {
        let files = [
            ("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "2000\n"),
        ];
        assert_eq!(room(&files), Some((7000.0, Limit::Container)));
    }
}
