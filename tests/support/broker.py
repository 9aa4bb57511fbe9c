"""A real Apache Kafka broker, one node in KRaft mode, from the jars that kafka/pom.xml names."""

import fcntl
import shutil
import subprocess
import time
from pathlib import Path

from tests.support import needs
from tests.support.ports import free_port, listening

USER, PASSWORD = "reader", "a password for tests"

_PROJECT = Path(__file__).parent / "kafka"
_CLUSTER = "bmV3c3dlYXZlLXRlc3RzMQ"
# The quick compiler alone and the simplest collector halve the start-up on a small machine.
_JAVA_OPTIONS = ("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dlog4j2.level=WARN")
_PROPERTIES = """
process.roles=broker,controller
node.id=1
controller.listener.names=CONTROLLER
inter.broker.listener.name=PLAIN
listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAIN:PLAINTEXT,SASL:SASL_SSL,MUTUAL:SSL
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
share.coordinator.state.topic.replication.factor=1
share.coordinator.state.topic.min.isr=1
auto.create.topics.enable=false
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=500
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=4000
log.cleaner.dedupe.buffer.size=2097152
log.index.size.max.bytes=65536
create.topic.policy.class.name=ManagedPolicy
authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
allow.everyone.if.no.acl.found=true
super.users=User:ANONYMOUS
num.io.threads=2
num.network.threads=1
"""
_SECURE_PROPERTIES = f"""
ssl.keystore.type=PEM
ssl.truststore.type=PEM
listener.name.mutual.ssl.client.auth=required
sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-512
listener.name.sasl.plain.sasl.jaas.config=\
org.apache.kafka.common.security.plain.PlainLoginModule required user_{USER}="{PASSWORD}";
listener.name.sasl.scram-sha-512.sasl.jaas.config=\
org.apache.kafka.common.security.scram.ScramLoginModule required;
"""


class Broker:
    """`address` takes plain text. Where openssl is installed, `sasl_address` takes SASL over TLS and
    `mutual_address` TLS with a client certificate; `certificate` and `key` serve both ends, and are
    signed by `authority`. Like a managed cluster, it has a policy for new topics and honours ACLs.
    """

    def __init__(self, folder):
        self.folder = Path(folder)
        self._java = [
            needs.program("java", purpose="the Kafka broker"),
            *_JAVA_OPTIONS,
            "-cp",
            _class_path(),
        ]
        self._ports = {name: free_port() for name in ("CONTROLLER", "PLAIN", "SASL", "MUTUAL")}
        _, self.address, self.sasl_address, self.mutual_address = (
            f"127.0.0.1:{port}" for port in self._ports.values()
        )
        self.certificate, self.key = self.folder / "certificate.pem", self.folder / "key.pem"
        self.authority = self.folder / "authority.pem"
        self._properties = self.folder / "server.properties"
        self._process = None

    def __enter__(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        self._configure()
        scram = f"SCRAM-SHA-512=[name={USER},password={PASSWORD}]"
        tool = ["kafka.tools.StorageTool", "format", "--standalone", "--add-scram", scram]
        _run([*self._java, *tool, "-t", _CLUSTER, "-c", self._properties])
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        log = self.folder / "broker.log"
        with log.open("ab") as output:
            command = [*self._java, "kafka.Kafka", self._properties]
            self._process = subprocess.Popen(command, stdout=output, stderr=output)
        deadline = time.monotonic() + 240
        while not listening(self._ports["PLAIN"]):
            if self._process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"The broker did not start:\n{log.read_text()[-3000:]}")
            time.sleep(0.1)

    def kill(self):
        self._process.kill()
        self._process.wait()

    def _configure(self):
        text = _PROPERTIES + f"log.dirs={self.folder / 'logs'}\n"
        text += f"controller.quorum.bootstrap.servers=127.0.0.1:{self._ports['CONTROLLER']}\n"
        names = ["CONTROLLER", "PLAIN"]
        if openssl := shutil.which("openssl"):
            names += ["SASL", "MUTUAL"]
            text += _SECURE_PROPERTIES + self._make_certificate(openssl)
        listeners = ",".join(f"{name}://127.0.0.1:{self._ports[name]}" for name in names)
        self._properties.write_text(f"{text}listeners={listeners}\nadvertised.listeners={listeners}\n")

    def _make_certificate(self, openssl):
        """As guides to Kafka do it, without the extensions that strict checks ask of an authority."""
        request = [
            openssl,
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:prime256v1",
            "-nodes",
        ]
        authority_key = self.folder / "authority-key.pem"
        _run([*request, "-subj", "/CN=authority", "-keyout", authority_key, "-out", self.authority])
        signed = ["-CA", self.authority, "-CAkey", authority_key, "-subj", "/CN=broker"]
        name = ["-addext", "subjectAltName=IP:127.0.0.1"]
        _run([*request, *signed, *name, "-keyout", self.key, "-out", self.certificate])
        keystore = self.folder / "keystore.pem"
        keystore.write_text(self.key.read_text() + self.certificate.read_text())
        return f"ssl.keystore.location={keystore}\nssl.truststore.location={self.authority}\n"


def _class_path():
    pom, target = _PROJECT / "pom.xml", _PROJECT / "target"
    jars, resolved = target / "dependency", target / "resolved.xml"
    with pom.open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not resolved.exists() or resolved.read_bytes() != pom.read_bytes():
            maven = needs.program("mvn", purpose="fetching the Kafka broker's jars")
            shutil.rmtree(jars, ignore_errors=True)
            _run([maven, "--batch-mode", "--quiet", "--file", pom, "dependency:copy-dependencies"])
            shutil.copyfile(pom, resolved)
        source, compiled = _PROJECT / "ManagedPolicy.java", target / "classes" / "ManagedPolicy.class"
        if not compiled.exists() or compiled.stat().st_mtime < source.stat().st_mtime:
            javac = needs.program("javac", purpose="the Kafka broker's policy")
            _run([javac, "-proc:none", "-cp", f"{jars}/*", "-d", compiled.parent, source])
    return f"{jars}/*:{compiled.parent}"


def _run(command):
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout[-3000:]}")
