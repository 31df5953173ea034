/** One WebSocket for a workspace. It is open while anything listens, and resumes after a break. */

import { session } from "@/api/client";

export interface Person {
  principal_id: string;
  name: string;
}

/**
 * What the server pushes, and one event of our own. `subscribed` comes whenever the channel starts
 * with no replay, so it is the moment to read afresh.
 */
export interface LiveEvent {
  type: string;
  payload: Record<string, unknown>;
}

export interface Listener {
  onEvent?: (event: LiveEvent) => void;
  onPeople?: (people: Person[]) => void;
}

interface Subscription {
  listeners: Set<Listener>;
  people: Person[];
  after?: number;
  /** The request that asked for it on this connection. Events before its reply are stale. */
  requestId?: number;
  live?: boolean;
}

interface Frame extends LiveEvent {
  id?: number;
  channel?: string;
  error?: { code: string };
  retry_after?: number;
}

const MOST_DELAY_MS = 30_000;
const PING_MS = 25_000;
// So that going from one screen to the next keeps the connection.
const LINGER_MS = 5_000;
const PASSING = ["RATE_LIMITED", "UNAVAILABLE", "TOO_MANY_SUBSCRIPTIONS"];

class LiveSocket {
  private socket?: WebSocket;
  private readonly subscriptions = new Map<string, Subscription>();
  private lastId = 0;
  private failures = 0;
  private heard = false;
  private retry?: number;
  private linger?: number;
  private heartbeat?: number;

  constructor(private readonly url: string) {
    addEventListener("online", () => this.connect());
  }

  listen(channel: string, listener: Listener): () => void {
    const known = this.subscriptions.get(channel);
    const subscription = known ?? { listeners: new Set<Listener>(), people: [] };
    this.subscriptions.set(channel, subscription);
    subscription.listeners.add(listener);
    listener.onPeople?.(subscription.people);
    if (!known) this.subscribe(channel);
    clearTimeout(this.linger);
    this.connect();
    return () => {
      subscription.listeners.delete(listener);
      if (subscription.listeners.size) return;
      this.subscriptions.delete(channel);
      this.send("unsubscribe", { channel });
      if (!this.subscriptions.size) this.linger = setTimeout(() => this.drop(), LINGER_MS);
    };
  }

  private connect(): void {
    if (this.socket || !this.subscriptions.size) return;
    clearTimeout(this.retry);
    const socket = new WebSocket(this.url);
    this.socket = socket;
    socket.onopen = () => {
      for (const channel of this.subscriptions.keys()) this.subscribe(channel);
    };
    socket.onmessage = ({ data }) => this.take(JSON.parse(data));
    socket.onclose = ({ code }) => {
      if (code === 4401 || code === 4404) session.onEnded();
      this.drop();
    };
    // A browser does not notice a connection that has died silently.
    this.heard = false;
    this.heartbeat = setInterval(() => {
      if (!this.heard) return this.drop();
      this.heard = false;
      this.send("ping");
    }, PING_MS);
  }

  private drop(): void {
    clearInterval(this.heartbeat);
    if (this.socket) {
      this.socket.onclose = this.socket.onmessage = null;
      this.socket.close();
      this.socket = undefined;
    }
    for (const subscription of this.subscriptions.values()) this.stop(subscription);
    // Spread out, as a replica that stops drops all its sockets at once.
    const delay = Math.min(MOST_DELAY_MS, 1000 * 2 ** this.failures++) * (0.5 + Math.random() / 2);
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.connect(), delay);
  }

  private send(type: string, payload?: object): number | undefined {
    if (this.socket?.readyState !== WebSocket.OPEN) return;
    this.socket.send(JSON.stringify({ id: ++this.lastId, type, payload }));
    return this.lastId;
  }

  private subscribe(channel: string): void {
    const subscription = this.subscriptions.get(channel);
    if (!subscription || subscription.requestId) return;
    // Every open tab is on `workspace`, for its approvals alone.
    const whole = channel !== "workspace";
    subscription.requestId = this.send("subscribe", {
      channel,
      after: subscription.after,
      presence: whole,
      documents: whole,
    });
  }

  private take(frame: Frame): void {
    this.heard = true;
    this.failures = 0;
    for (const [channel, subscription] of [...this.subscriptions]) {
      if (frame.type !== "response") {
        if (frame.channel !== channel || !subscription.live) continue;
        if (frame.type !== "subscription.ended") this.pushed(subscription, frame);
        else this.refused(channel, subscription, { ...frame, ...frame.payload });
      } else if (frame.id === subscription.requestId) {
        if (frame.error) this.refused(channel, subscription, frame);
        else this.started(subscription, frame);
      }
    }
  }

  private started(subscription: Subscription, { payload }: Frame): void {
    const fresh = subscription.after === undefined;
    subscription.live = true;
    subscription.after = payload.sequence as number;
    this.show(subscription, (payload.present as Person[] | undefined) ?? []);
    if (fresh) this.tell(subscription, { type: "subscribed", payload });
  }

  private refused(channel: string, subscription: Subscription, frame: Frame): void {
    this.stop(subscription);
    if (PASSING.includes(frame.error?.code ?? "")) {
      setTimeout(() => this.subscribe(channel), 1000 * (frame.retry_after ?? 5));
    } else if (subscription.after !== undefined) {
      subscription.after = undefined;
      this.subscribe(channel);
    } else {
      this.tell(subscription, { type: "subscription.ended", payload: { error: frame.error } });
    }
  }

  private pushed(subscription: Subscription, { type, payload }: Frame): void {
    if (typeof payload.sequence === "number") subscription.after = payload.sequence;
    if (type.startsWith("presence.")) {
      const person = payload as unknown as Person;
      const rest = subscription.people.filter((one) => one.principal_id !== person.principal_id);
      this.show(subscription, type === "presence.joined" ? [...rest, person] : rest);
    }
    this.tell(subscription, { type, payload });
  }

  private stop(subscription: Subscription): void {
    subscription.live = false;
    subscription.requestId = undefined;
    this.show(subscription, []);
  }

  private show(subscription: Subscription, people: Person[]): void {
    subscription.people = people;
    for (const listener of subscription.listeners) listener.onPeople?.(people);
  }

  private tell(subscription: Subscription, event: LiveEvent): void {
    for (const listener of subscription.listeners) listener.onEvent?.(event);
  }
}

const sockets = new Map<string, LiveSocket>();

export function socketFor(workspaceId: string): LiveSocket {
  const url = new URL(`v1/workspaces/${workspaceId}/ws`, document.baseURI);
  const socket = sockets.get(workspaceId) ?? new LiveSocket(url.href.replace(/^http/, "ws"));
  sockets.set(workspaceId, socket);
  return socket;
}
