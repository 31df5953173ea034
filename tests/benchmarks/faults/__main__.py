"""A bounded fault run on loopback: python -m tests.benchmarks.faults [--pgbouncer]

Two APIs behind nginx and two workers serve 50 tenants while each part fails in turn. Then the
instance is backed up, restored into an embedded one, and searched again.
"""

import argparse
import json
import random
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

from tests.benchmarks.faults import checks
from tests.benchmarks.faults.load import MARKER, Findings, Tenant
from tests.support.api import Client
from tests.support.cluster import TOKEN, running_cluster
from tests.support.nginx import nginx
from tests.support.provider import Provider
from tests.support.server import CITEWELL, Server, wait_for

TENANTS, CALLERS = 50, 16
CALM_SECONDS, AWAY_SECONDS = 5, 8
# As in docs/deployment.md: a replica that dies under a request gives 503, like any other fault.
UNAVAILABLE = """
    error_page 502 504 = @unavailable;
    location @unavailable { add_header Retry-After 2 always; return 503; }
"""


def slow_answer(body):
    markers = sorted(set(MARKER.findall(json.dumps(body))))
    return [
        step for word in ("The", "rule", "of", *markers, "holds [1].") for step in (f"{word} ", 0.4)
    ]


def inflict(cluster, apis, workers):
    def fault(name, begin, end, away=2):
        print(name, flush=True)
        begin()
        time.sleep(away)
        end()
        time.sleep(CALM_SECONDS)

    time.sleep(CALM_SECONDS)
    for api in apis:
        fault("killing an API", api.stop, lambda api=api: api.start().await_ready())
    for worker in workers:
        fault("killing a worker", worker.stop, worker.start)
    fault("wiping Redis", cluster.redis.client.flushall, lambda: None)
    fault("restarting Redis, empty", cluster.redis.stop, cluster.redis.start, AWAY_SECONDS)
    fault("crashing Postgres", cluster.postgres.crash, cluster.postgres.start, AWAY_SECONDS)
    link = vars(cluster.s3_link)
    fault("taking S3 away", lambda: link.update(up=False), lambda: link.update(up=True), 15)
    for node in (apis[0], workers[0]):
        fault("replacing a process", lambda node=node: node.stop(signal.SIGTERM), node.start)


def under_load(tenants, work):
    over = threading.Event()

    def call(seed):
        chooser = random.Random(seed)
        while not over.wait(0.2):
            chooser.choice(tenants).act()

    with ThreadPoolExecutor(CALLERS) as threads:
        callers = [threads.submit(call, seed) for seed in range(CALLERS)]
        try:
            work()
        finally:
            over.set()
    for caller in callers:
        tenants[0].findings.require(not caller.exception(), repr(caller.exception()))


def await_jobs(cluster):
    unfinished = "SELECT FROM jobs WHERE finished_at IS NULL"
    with cluster.postgres.connect() as database:
        # The file of an upload that broke off is discarded a day later. That day is now.
        database.execute(
            "UPDATE jobs SET due_at = now() WHERE kind = 'DISCARD_OBJECT' AND due_at > now()"
        )
        wait_for(lambda: not database.execute(unfinished).rowcount, "every job to end")


def check_restored(cluster, tenants, findings):
    before = [checks.rankings(tenant.client) for tenant in tenants]
    archive, restored = cluster.folder / "backup", Server(cluster.folder / "restored")
    backup = cluster.run("backup", archive, CITEWELL_DATABASE_URL=cluster.postgres.url)
    assert backup.returncode == 0, backup.stderr
    command = [*CITEWELL, "restore", archive, "--data-dir", restored.data_dir]
    subprocess.run(command, env=restored.env, check=True)
    with restored:
        for tenant, ranked in zip(tenants, before, strict=True):
            tenant.client = Client(restored.url, tenant.client.token, tenant.client.workspace_id)
            same = checks.rankings(tenant.client) == ranked
            findings.require(same, f"{tenant.marker}: other results after restoring")
            findings.counts["searches compared after restoring"] += len(ranked)
            checks.check_documents(tenant)


def run(cluster, provider, findings):
    assert cluster.run("migrate").returncode == 0
    apis, workers = ([cluster.start(kind) for _ in range(2)] for kind in ("api", "worker"))
    servers = " ".join(f"server 127.0.0.1:{api.await_ready().port} max_fails=0;" for api in apis)
    naming = "add_header X-Replica $upstream_addr always; error_log /dev/null;"
    with nginx("http://apis", naming, UNAVAILABLE, f"upstream apis {{ {servers} }}") as url:
        admin = Client(url, TOKEN)
        tenants = [Tenant(n, admin.new_workspace().new_key(), findings) for n in range(TENANTS)]
        for tenant in tenants:
            tenant.submit()
        under_load(tenants, lambda: inflict(cluster, apis, workers))
        await_jobs(cluster)
        stored = len(cluster.s3.keys(cluster.bucket))
        findings.require(stored == findings.counts["uploads"], f"S3 holds {stored} files")
        for tenant in tenants:
            checks.check_documents(tenant)
            checks.check_exchanges(tenant)
        mixed = [chat for chat in provider.chats if len(set(MARKER.findall(json.dumps(chat)))) > 1]
        findings.require(not mixed, "a prompt held two tenants' markers")
        logs = "".join(node.log_file.read_text() for node in (*apis, *workers))
        findings.require(not MARKER.search(logs), "a log held a marker")
        findings.require(" crashed" not in logs, "a log tells of a crash")
        findings.require(findings.counts["streams resumed on the other replica"], "none resumed")
        check_restored(cluster, tenants, findings)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pgbouncer", action="store_true")
    pooled, findings = parser.parse_args().pgbouncer, Findings()
    with tempfile.TemporaryDirectory() as folder, closing(Provider()) as provider:
        provider.script = slow_answer
        env = {"CITEWELL_CHAT_BASE_URL": provider.url, "CITEWELL_CHAT_MODEL": "scripted"}
        with running_cluster(Path(folder), env, pooled=pooled) as cluster:
            try:
                run(cluster, provider, findings)
            finally:
                report(findings, Path(folder))
    sys.exit(bool(findings.violations))


def report(findings, folder):
    for name, count in sorted(findings.counts.items()):
        print(f"{count:6} {name}")
    print(f"slowest response: {findings.slowest:.1f} s")
    print(f"{len(findings.violations)} violations", *findings.violations[:20], sep="\n")
    for log in folder.glob("*.log"):
        print(*(line for line in log.open() if " crashed" in line), sep="", end="")


if __name__ == "__main__":
    main()
