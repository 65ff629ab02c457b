# Replicas that poll one signed bundle. Put team.pub beside this file, fill in the URL and the image, and run:
#   kubectl apply -k packaging/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml

images:
  - name: privet-proxy
    newName: registry.example.org/privet-proxy
    newTag: 0.1.0

# A change to either gives it a new name, and so starts a rolling update.
configMapGenerator:
  - name: privet-settings
    literals:
      - BUNDLE=https://rules.example.org/rules.privet
      - PRIVET_POLL=60
  - name: privet-keys
    files:
      - team.pub
