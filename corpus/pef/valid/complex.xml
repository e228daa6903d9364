<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<complex><modulus>2</modulus><angle>0.5</angle></complex>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
