<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<real>1.5E3</real>
</data_value>
</MEASUREMENT>
<WELL id="first"><identifier><string>first</string></identifier></WELL>
</ExchangeData>
</PEFExchange>
