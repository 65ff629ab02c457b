apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: privet
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: privet }
