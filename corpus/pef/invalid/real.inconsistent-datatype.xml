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
<MEASUREMENT id="second"><data_value><string>2</string></data_value></MEASUREMENT>
</ExchangeData>
</PEFExchange>
