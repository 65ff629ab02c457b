// Few people use SOCKS: reach this file only through `import()`.
export { SocksClient } from 'socks';
