"""What both brokers must do, then what is particular to Redis and to the dispatcher."""

import threading
from uuid import uuid4

import dramatiq
import pytest

from infra.broker import DramatiqDispatcher, actor_name, open_broker
from infra.errors import StartupError
from tests.support.redis import RedisServer
from tests.support.server import PATIENCE_SECONDS, wait_for


@pytest.fixture
def redis():
    with RedisServer() as running:
        yield running


@pytest.fixture
def open_redis(redis):
    return lambda: open_broker("unused", redis.url)


@pytest.fixture
def open_postgres(server):
    opened = []

    def open_one():
        opened.append(open_broker(server.owner_database_url))
        return opened[-1]

    yield open_one
    for broker in opened:
        broker.pool.close()


@pytest.fixture(params=["open_postgres", "open_redis"])
def open_either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def name():
    return f"test_{uuid4().hex}"


@pytest.fixture
def serve():
    workers = []

    def start(broker, name, action, threads=2):
        dramatiq.actor(action, actor_name=actor_name(name), queue_name=name, broker=broker)
        worker = dramatiq.Worker(broker, queues={name}, worker_threads=threads, worker_timeout=200)
        workers.append(worker)
        worker.start()

    yield start
    for worker in workers:
        worker.stop()


def wake_up(name):
    return dramatiq.Message(name, actor_name(name), (), {}, {})


def test_each_wake_up_arrives_whether_sent_before_or_after_the_start(open_either, serve, name):
    woken = []
    open_either().enqueue(wake_up(name))
    serve(open_either(), name, lambda: woken.append(1))
    wait_for(lambda: woken)
    DramatiqDispatcher(open_either()).enqueue(name, 20)
    wait_for(lambda: len(woken) == 21)


def test_copies_wake_as_many_threads_at_once(open_either, serve, name):
    together = threading.Barrier(4)
    serve(open_either(), name, lambda: together.wait(PATIENCE_SECONDS) and None, threads=3)
    DramatiqDispatcher(open_either()).enqueue(name, 3)
    together.wait(PATIENCE_SECONDS)


def test_failing_actors_do_not_use_up_the_worker(open_either, serve, name):
    woken = []

    def fail():
        woken.append(1)
        raise RuntimeError

    serve(open_either(), name, fail, threads=1)
    DramatiqDispatcher(open_either()).enqueue(name, 6)
    wait_for(lambda: len(woken) == 6)


@pytest.mark.parametrize("fault", ["wiped", "restarted", "away at the start"])
def test_wake_ups_resume_after_redis_was(fault, redis, open_redis, serve, name):
    woken = []
    if fault == "away at the start":
        redis.stop()
    dispatcher = DramatiqDispatcher(open_redis())
    serve(open_redis(), name, lambda: woken.append(1))
    dispatcher.enqueue(name)
    if fault != "away at the start":
        wait_for(lambda: woken)
    if fault == "wiped":
        redis.client.flushall()
        redis.client.script_flush()
    else:
        redis.stop()
        dispatcher.enqueue(name)
        redis.start()
    woken.clear()
    wait_for(lambda: dispatcher.enqueue(name) or woken)


def test_an_idle_consumer_waits_inside_redis(redis, open_redis, serve, name):
    serve(open_redis(), name, lambda: None)
    wait_for(lambda: redis.client.info("clients")["blocked_clients"])


def test_a_worker_that_dies_at_work_leaves_no_message(redis, open_redis, name):
    open_redis().enqueue(wake_up(name))
    assert next(open_redis().consume(name))
    assert redis.client.keys() == [b"citewell:__heartbeats__"]


def test_redis_does_not_fill_while_no_worker_runs(redis, open_redis, name, monkeypatch):
    monkeypatch.setattr("infra.redis_broker._MAX_QUEUED", 10)
    broker = open_redis()
    for _ in range(30):
        broker.enqueue(wake_up(name))
    assert broker.do_qsize(name) == 10


@pytest.mark.parametrize(
    "url", ["127.0.0.1:6379", "amqp://:hunter2@host", "redis://host:port", "redis://host?what=1"]
)
def test_a_bad_url_stops_the_start(url):
    with pytest.raises(StartupError, match="broker URL") as caught:
        open_broker("unused", url)
    assert "hunter2" not in str(caught.value)


def test_a_hanging_broker_blocks_nobody_and_few_wake_ups_wait_for_it():
    sent, back = [], threading.Event()

    class Hanging:
        def enqueue(self, message):
            back.wait()
            sent.append(message.queue_name)

    dispatcher = DramatiqDispatcher(Hanging())
    for _ in range(10_000):
        dispatcher.enqueue("ingestion")
    dispatcher.enqueue("runs")
    back.set()
    wait_for(lambda: "runs" in sent and not dispatcher._unsent)
    assert sent.index("runs") <= 2
    assert len(sent) < 100
