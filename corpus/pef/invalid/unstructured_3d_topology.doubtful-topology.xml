<?xml version="1.0" encoding="UTF-8"?>
<PEFExchange xmlns="http://www.posc.org/pef">
<UomBlock>
<uomReference uid="m"/>
</UomBlock>
<ExchangeData>
<MEASUREMENT id="first">
<data_value>
<unstructured_3d_topology>
<a3dnode id="1"/>
<a3dnode id="2"/>
<a3dnode id="3"/>
<a3dedge id="1"><hasNode refTo="1"/><hasNode refTo="2"/></a3dedge>
<a3dedge id="2"><hasNode refTo="2"/><hasNode refTo="3"/></a3dedge>
<a3dedge id="3"><hasNode refTo="3"/><hasNode refTo="1"/></a3dedge>
<a3dface id="1"><hasEdge refTo="1"/><hasEdge refTo="2"/><hasEdge refTo="2"/></a3dface>
</unstructured_3d_topology>
</data_value>
</MEASUREMENT>
</ExchangeData>
</PEFExchange>
