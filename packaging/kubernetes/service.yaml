apiVersion: v1
kind: Service
metadata:
  name: privet
spec:
  selector: { app.kubernetes.io/name: privet }
  # Replicas share no client tags, so each client stays with one.
  sessionAffinity: ClientIP
  ports:
    - { name: proxy, port: 8118, targetPort: proxy }
