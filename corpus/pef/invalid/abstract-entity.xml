<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<ENTITY id="first">
<data_value>
<money currency="NOK">12.50</money>
</data_value>
</ENTITY>
</ExchangeData>
</PEFExchange>
