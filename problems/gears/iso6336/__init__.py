"""The steps and factors of the load-capacity rating, by ISO 6336:2019."""
