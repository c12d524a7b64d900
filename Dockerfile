FROM python:3.12-slim

WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY webapp webapp
COPY templates templates
COPY static static
RUN pip install --no-cache-dir .

WORKDIR /
USER nobody
EXPOSE 8000
CMD ["crashlab", "serve", "--host", "0.0.0.0", "--no-browser"]
