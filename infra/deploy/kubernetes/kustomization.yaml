apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: citewell
resources:
  - migrate.yaml
  - api.yaml
  - worker.yaml
  - services.yaml
images:
  # Name the image that you have pushed.
  - name: citewell
    newName: citewell
    newTag: 0.1.0
configMapGenerator:
  - name: citewell
    literals:
      - CITEWELL_PUBLIC_URL=https://citewell.example.com
      - CITEWELL_STORAGE_URL=s3://your-bucket/citewell
      - AWS_REGION=us-east-1
      # The addresses of your ingress's pods, whose X-Forwarded-For is believed.
      - FORWARDED_ALLOW_IPS=10.0.0.0/8
      - CITEWELL_DRAIN_SECONDS=25
      - CITEWELL_METRICS_HOST=0.0.0.0
      - CITEWELL_METRICS_PORT=9464
