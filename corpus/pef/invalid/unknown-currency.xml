<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<money currency="NKR">12.50</money>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
