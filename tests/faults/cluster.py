"""The servers and stages of one trial, each stage behind a proxy of its own."""

import os
import signal
from dataclasses import dataclass
from multiprocessing.process import BaseProcess

import msgspec

from newsweave.store.embedded import EmbeddedServer
from tests.faults import stages
from tests.faults.proxy import Proxy


@dataclass
class Member:
    stage: str
    proxy: Proxy
    process: BaseProcess

    def signal(self, number):
        if self.process.is_alive():
            os.kill(self.process.pid, number)


class Cluster:
    def __init__(self, settings, folder, guard):
        self.server = EmbeddedServer(folder / "data")
        self.server.ensure_running()
        self.settings = msgspec.structs.replace(settings, redis_url=f"unix://{self.server.socket}")
        self.log = folder / "stages.log"
        self.members = []
        self._guard = guard

    def add(self, stage):
        proxy = Proxy(self.server.socket)
        self.members.append(member := Member(stage, proxy, self._start(stage, proxy)))
        return member

    def remove(self, member):
        """As an operator would, by asking."""
        member.signal(signal.SIGTERM)
        member.process.join(120)
        assert not member.process.is_alive(), f"The {member.stage} did not stop."
        self.members.remove(member)
        member.proxy.close()

    def of(self, stage):
        return [member for member in self.members if member.stage == stage]

    def tend(self):
        """Start again whatever has died."""
        for member in self.members:
            if not member.process.is_alive():
                member.process = self._start(member.stage, member.proxy)

    def restart_redis(self, log_length=None):
        """Kill it. With `log_length`, it comes back as it was when its append-only file was that long."""
        os.kill(self.server.pid(), signal.SIGKILL)
        self.server._child.wait()
        if log_length is not None:
            os.truncate(self.append_only_file(), log_length)
        self.server.ensure_running()

    def append_only_file(self):
        (file,) = self.server.folder.glob("appendonlydir/*.incr.aof")
        return file

    def close(self):
        for member in self.members:
            member.signal(signal.SIGKILL)
            member.process.join()
            member.proxy.close()
        self.server.release()

    def _start(self, stage, proxy):
        settings = msgspec.structs.replace(self.settings, redis_url=proxy.url)
        return stages.start(stage, settings, self.log, guard=self._guard)
