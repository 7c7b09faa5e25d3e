"""Three ssh hosts and a laptop on a network with no route out, made of Linux namespaces.

Each host has its own processes, network, name, home, /tmp and /dev/shm, so that `ray stop`, which kills by name,
reaches nothing but that host. The process that runs the tests is the laptop.
"""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tests.pipeline.processes import wait_until

SUBNET = "10.83.0"
ADDRESSES = {"head": f"{SUBNET}.2", "east": f"{SUBNET}.3", "west": f"{SUBNET}.4"}

BOOT = """
set -e
hostname {name}
mount --bind {root}/{name}.passwd /etc/passwd
mount --bind {root}/names /etc/hosts
for private in /tmp /run /dev/shm; do mount -t tmpfs none $private; done
mkdir /run/sshd
echo waiting for a cable; read
ip link set lo up
ip address add {address}/24 dev cable
ip link set cable up
/usr/sbin/sshd -D -e -f {root}/sshd_config & wait
"""

SSHD_CONFIG = """
HostKey {root}/key
AuthorizedKeysFile {root}/key.pub
AuthenticationMethods publickey
StrictModes no
UsePAM yes
"""


def sealed() -> bool:
    """Whether this process is in fresh namespaces: a child of process 1, on a network with no address at all."""
    links = json.loads(subprocess.check_output(["ip", "-json", "address"]))
    return os.getppid() == 1 and not any(link["addr_info"] for link in links)


@dataclass(frozen=True)
class Hosts:
    root: Path
    """Holds each host's home under its name. It must not lie in /tmp, which hosts do not share."""

    def start(self, wheels: Path) -> None:
        """Boot the hosts. They have Python and can install from `wheels` alone. They end with our namespace."""
        _sh(f"ssh-keygen -q -t ed25519 -N '' -f {self.root}/key; cp -r {wheels} {self.root}/wheels")
        laptop = f"laptop-{self.root.name.encode().hex()[-16:]}"  # Ray names its shared ssh sockets after it
        names = {"localhost": "127.0.0.1", laptop: f"{SUBNET}.1", **ADDRESSES}
        (self.root / "names").write_text("".join(f"{address} {name}\n" for name, address in names.items()))
        (self.root / "sshd_config").write_text(SSHD_CONFIG.format(root=self.root))
        for name in ("laptop", *ADDRESSES):
            self._make_home(name)
        _sh(f"ip link set lo up; ip link add switch up type bridge; ip address add {SUBNET}.1/24 dev switch")
        for name, address in ADDRESSES.items():
            self._boot(name, address)
        _sh(f"hostname {laptop}; mount --bind {self.root}/names /etc/hosts")
        _sh(f"mount --bind {self.root}/laptop.passwd /etc/passwd")
        for name in ADDRESSES:
            wait_until(lambda name=name: self.ssh(name, "true").returncode == 0)

    def unplug(self, name: str) -> None:
        """Drop all the host's packets from now on, closing no connection."""
        _sh(f"ip link set {name} nomaster")

    def plug(self, name: str) -> None:
        _sh(f"ip link set {name} master switch")

    def ssh(self, name: str, command: str) -> subprocess.CompletedProcess[str]:
        options = ["-F", "none", "-i", f"{self.root}/key", "-o", "StrictHostKeyChecking=no", "-o", "BatchMode=yes"]
        login = f"bash --login -c {shlex.quote(command)}"
        return subprocess.run(["ssh", *options, name, login], capture_output=True, text=True, timeout=300)

    def _make_home(self, name: str) -> None:
        home = self.root / name
        home.mkdir()
        others = [line for line in Path("/etc/passwd").read_text().splitlines() if not line.startswith("root:")]
        (self.root / f"{name}.passwd").write_text("\n".join([f"root:x:0:0::{home}:/bin/bash", *others, ""]))
        (home / ".profile").write_text(". ~/.bashrc\n")
        (home / ".bashrc").write_text(
            f"PATH={sys.base_prefix}/bin:$PATH\n"
            f"export PIP_CONFIG_FILE=/dev/null PIP_COMPILE=no PIP_NO_INDEX=1 PIP_FIND_LINKS={self.root}/wheels\n"
        )

    def _boot(self, name: str, address: str) -> None:
        unshare = ["unshare", "--net", "--pid", "--mount", "--uts", "--fork", "--mount-proc"]
        script = BOOT.format(root=self.root, name=name, address=address)
        with (self.root / f"{name}.log").open("w") as log:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
            host = subprocess.Popen([*unshare, "bash", "-c", script], text=True, **pipes)
        assert host.stdout.readline(), (self.root / f"{name}.log").read_text()
        _sh(f"ip link add {name} up master switch type veth peer cable netns {host.pid}")
        print(file=host.stdin, flush=True)


def _sh(commands: str) -> None:
    subprocess.run(["sh", "-e", "-c", commands], check=True)
