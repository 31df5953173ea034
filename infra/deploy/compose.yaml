# Two APIs behind nginx, a worker, Postgres, Redis and an S3 server. See README.md for the .env.
name: citewell

x-environment: &environment
  # The restricted role. Its password derives from the secret key.
  CITEWELL_DATABASE_URL: postgresql://citewell_app@postgres/citewell
  CITEWELL_SECRET_KEY: ${CITEWELL_SECRET_KEY:?set it in .env}
  CITEWELL_ADMIN_TOKEN: ${CITEWELL_ADMIN_TOKEN:?set it in .env}
  CITEWELL_PUBLIC_URL: ${CITEWELL_PUBLIC_URL:?set it in .env}
  CITEWELL_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  # Clients upload to the bucket through the proxy.
  CITEWELL_STORAGE_URL: s3://citewell-files?public_endpoint=${CITEWELL_PUBLIC_URL:?set it in .env}
  CITEWELL_METRICS_HOST: 0.0.0.0
  CITEWELL_METRICS_PORT: "9464"
  AWS_ENDPOINT_URL: http://s3:8333
  AWS_REGION: us-east-1
  AWS_ACCESS_KEY_ID: citewell
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?set it in .env}
  AWS_EC2_METADATA_DISABLED: "true"
  # Only the proxy is published, and it overwrites X-Forwarded-For.
  FORWARDED_ALLOW_IPS: "*"

x-citewell: &citewell
  image: citewell
  pull_policy: never
  environment: *environment
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # On disk, as uploads of any size pass through it.
  volumes: [/tmp]

x-service: &service
  <<: *citewell
  restart: unless-stopped
  stop_grace_period: 40s
  env_file:
    - {path: settings.env, required: false}
  depends_on:
    migrate: {condition: service_completed_successfully}
    bucket: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  proxy:
    image: nginx:1.28
    restart: unless-stopped
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      api: {condition: service_healthy}

  api:
    <<: *service
    command: [api, --host, 0.0.0.0, --port, "8000"]
    deploy: {replicas: 2}
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.urlopen("http://127.0.0.1:8000/health/ready", timeout=5)
      interval: 10s
      timeout: 8s
      start_period: 90s

  worker:
    <<: *service
    command: [worker]

  migrate:
    <<: *citewell
    command: [migrate]
    environment:
      CITEWELL_DATABASE_URL: postgresql://postgres:${POSTGRES_PASSWORD:?set it in .env}@postgres/citewell
      CITEWELL_SECRET_KEY: ${CITEWELL_SECRET_KEY:?set it in .env}
    depends_on:
      postgres: {condition: service_healthy}

  bucket:
    <<: *citewell
    entrypoint:
      - python
      - -c
      - |
        import boto3, botocore.config
        s3 = boto3.client("s3", config=botocore.config.Config(retries={"max_attempts": 8}))
        if not s3.list_buckets().get("Buckets"):
            s3.create_bucket(Bucket="citewell-files")
    depends_on: [s3]

  postgres:
    image: pgvector/pgvector:pg17
    restart: unless-stopped
    # A failed statement and its details can quote documents.
    command:
      - postgres
      - --shared_buffers=512MB
      - --log_min_messages=log
      - --log_min_error_statement=panic
      - --log_error_verbosity=terse
    shm_size: 1gb
    environment:
      POSTGRES_DB: citewell
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which is closed while the image sets the database up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 2s
      retries: 60

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, /etc/redis.conf]
    configs: [{source: redis, target: /etc/redis.conf}]

  s3:
    image: chrislusf/seaweedfs:4.48
    restart: unless-stopped
    # Its other ports ask for no key, so they stay on the container's loopback.
    command:
      - server
      - -dir=/data
      - -ip=127.0.0.1
      - -ip.bind=127.0.0.1
      - -master.peers=none
      - -master.telemetry=false
      - -master.volumeSizeLimitMB=1024
      - -volume.max=0
      - -s3
      - -s3.ip.bind=0.0.0.0
      - -s3.port=8333
      - -s3.port.iceberg=0
      - -s3.port.lance=0
      - -s3.config=/etc/s3.json
    configs: [{source: s3, target: /etc/s3.json}]
    volumes: ["files:/data"]

# In files, as any user of the host can read a process's arguments.
configs:
  redis:
    content: |
      requirepass ${REDIS_PASSWORD:?set it in .env}
      save ""
  s3:
    content: |
      {"identities": [{"name": "citewell", "actions": ["Admin", "Read", "Write", "List"],
        "credentials": [{"accessKey": "citewell", "secretKey": "${S3_SECRET_KEY:?set it in .env}"}]}]}

volumes:
  postgres:
  files:
