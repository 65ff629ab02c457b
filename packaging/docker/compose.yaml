# One proxy that polls a signed bundle. Put team.pub beside this file, and run:
#   BUNDLE=https://rules.example.org/rules.privet docker compose up --build --detach
name: privet

services:
  proxy:
    build: ../..
    image: privet-proxy
    command: ["${BUNDLE:?set BUNDLE to the URL of the signed bundle}"]
    environment:
      PRIVET_PUBLIC_KEY: /etc/privet/team.pub
    # Before you open the first port to a network, give the bundle's config permit-access lines or use --auth-file.
    ports:
      - 127.0.0.1:8118:8118
      - 127.0.0.1:9118:9118
    volumes:
      - state:/var/lib/privet
      - type: bind
        source: ./team.pub
        target: /etc/privet/team.pub
        read_only: true
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  state:
