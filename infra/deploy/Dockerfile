# From the top of the repository: docker build -f infra/deploy/Dockerfile -t citewell .
# Not Alpine: onnxruntime and the embedded Postgres need glibc.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /src
COPY . .
# This builds the web app too, so it needs an npm registry. Node.js comes as a wheel.
# The two secrets are optional, and name your own mirrors.
RUN --mount=type=secret,id=pip,target=/etc/pip.conf \
    --mount=type=secret,id=npm,target=/root/.npmrc \
    python -m pip wheel --no-deps --wheel-dir /wheels . \
    && python -m venv /opt/citewell \
    && /opt/citewell/bin/pip install -c constraints.txt "$(echo /wheels/*.whl)[otel]"
# The image holds its models, so a container downloads nothing. --multilingual adds 215 MB.
ARG MODELS=""
RUN CITEWELL_MODELS_DIR=/opt/citewell/models /opt/citewell/bin/citewell models download ${MODELS}

FROM ${BASE}
# OpenCV is the headless build, so OCR needs no libGL or GLib. Providers' certificates are checked
# against the system's store. The embedded Postgres needs its user to be in /etc/passwd.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libstdc++6 tini zlib1g \
    && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 citewell \
    && useradd --uid 10001 --gid 10001 --no-create-home --home-dir /nonexistent citewell \
    && install -d -o 10001 -g 10001 -m 700 /data
COPY --from=build /opt/citewell /opt/citewell
# Only /tmp is written to, and /data by `serve`. CITEWELL_DATA_DIR stays unset, so that `api` and
# `worker` refuse to start without a shared file store.
ENV PATH=/opt/citewell/bin:$PATH \
    CITEWELL_MODELS_DIR=/opt/citewell/models \
    XDG_DATA_HOME=/data \
    XDG_CACHE_HOME=/tmp/cache \
    XDG_STATE_HOME=/tmp/state
USER 10001:10001
WORKDIR /
EXPOSE 8000
ENTRYPOINT ["tini", "--", "citewell"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
